// Numbers and times as people read them.

export const number = (value, digits = 0) =>
  value.toLocaleString("en-US", { minimumFractionDigits: digits, maximumFractionDigits: digits });

export const count = (n, noun) => `${number(n)} ${noun}${n === 1 ? "" : "s"}`;

export const percent = (share) => `${number(100 * share)}%`;

export const words = (name) => name.replaceAll("_", " ");

export function clock(seconds) {
  const whole = Math.max(0, Math.floor(seconds));
  const two = (n) => String(Math.floor(n) % 60).padStart(2, "0");
  return `${Math.floor(whole / 3600)}:${two(whole / 60)}:${two(whole)}`;
}

export function duration(seconds) {
  if (seconds < 120) return `${number(seconds)} s`;
  return seconds < 7200 ? `${number(seconds / 60)} min` : `${number(seconds / 3600, 1)} h`;
}

/** As the warehouse's clocks show an ISO 8601 time, wherever the browser is. It leaves out what `today` has too. */
export function dateAndTime(iso, today = "") {
  if (!iso) return "";
  if (iso.slice(0, 10) === today) return iso.slice(11, 16);
  const year = iso.slice(0, 4) === today.slice(0, 4) ? undefined : "numeric";
  const style = { timeZone: "UTC", day: "numeric", month: "short", year };
  return `${new Date(iso.slice(0, 10)).toLocaleDateString("en-GB", style)}, ${iso.slice(11, 16)}`;
}

/** The warehouse's date and time at a second of the run, as ISO 8601 without an offset. */
export function localTime({ epoch, zone }, seconds) {
  const written = (timeZone) => new Date(1000 * (epoch + seconds)).toLocaleString("sv-SE", { timeZone });
  try {
    return written(zone).replace(" ", "T");
  } catch {
    return written(undefined).replace(" ", "T"); // a zone that this browser does not know
  }
}

const LINES_SHOWN = 6;

export function linesText(lines, remark = () => "") {
  const texts = lines.slice(0, LINES_SHOWN).map((line) => `${line.quantity}\u00a0×\u00a0${line.sku}${remark(line)}`);
  if (lines.length > LINES_SHOWN) texts.push(`and ${lines.length - LINES_SHOWN} more`);
  return texts.join(", ");
}
