// A barcode scanner that acts as a keyboard: it types the code, then Enter or Tab.

const FORGET_AFTER_MS = 2000; // so that a stray key does not spoil the next scan

export function watchScanner(onScan) {
  let code = "";
  let typedAt = 0;
  const onKey = (event) => {
    if (document.querySelector("dialog[open]")) return;
    if (event.timeStamp - typedAt > FORGET_AFTER_MS) code = "";
    if (code && ["Enter", "Tab"].includes(event.key)) {
      event.preventDefault(); // or Enter would press the focused button, even after a wrong scan
      onScan(code.trim());
      code = "";
    } else if (event.key === "Enter" && event.timeStamp - typedAt < FORGET_AFTER_MS) {
      event.preventDefault(); // some scanners end with CR and LF
    } else if ([...event.key].length === 1 && (code || event.key.trim()) && !isShortcut(event)) {
      event.preventDefault();
      code += event.key;
      typedAt = event.timeStamp;
    }
  };
  document.addEventListener("keydown", onKey, { capture: true });
}

// AltGr, which types characters, arrives as Ctrl and Alt.
const isShortcut = (event) => event.metaKey || (event.ctrlKey && !event.altKey);
