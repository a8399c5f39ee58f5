"""Times in a table: seconds, times of day, or dates in any usual spelling. One file uses one kind."""

import re
import time
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

from rmfs_ros.errors import InputError
from rmfs_ros.files.notes import note
from rmfs_ros.files.tables.cells import is_blank, parse_number, trim
from rmfs_ros.files.tables.dates import NUMERIC_DATE, TIME_OF_DAY, clock_time, read_date, unix_time
from rmfs_ros.files.tables.headers import header_key
from rmfs_ros.files.text import shown
from rmfs_ros.settings.input import InputSettings
from rmfs_ros.warehouse.calendar import TimeKind, zone_or_local

# The cell of a time, and that of its time of day where this has a column of its own.
Stamp = tuple[str, ...]

_COMPACT_DATE = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])(\d{4}|\d{6})?")
_UNIX_TIMES = (1e9, 1e11)  # the years 2001 to 5138
_SPREADSHEET_DAYS = (36526, 55153)  # the years 2000 to 2050
_SPREADSHEET_DAY_0 = datetime(1899, 12, 30)
_RECENT = 14 * 86400
_ONE = {"seconds": "a number of seconds", "times of day": "a time of day", "dates": "a date"}


class Times(NamedTuple):
    """Dates are Unix times. `end` is `begin`, but for a date with no time of day: that day's last second."""

    kind: TimeKind
    begin: dict[Stamp, float]
    end: dict[Stamp, float]
    doubt: str = ""


def parse_times(stamps: Mapping[Stamp, str], options: InputSettings, headers: Sequence[str] = ()) -> Times:
    """`stamps` says where each first stands, for errors. `headers` are those of their columns."""
    if not stamps:
        return Times("seconds", {}, {})
    compact = all(_COMPACT_DATE.fullmatch(trim(stamp[0])) for stamp in stamps)
    numeric = {stamp: match for stamp in stamps if (match := NUMERIC_DATE.match(trim(stamp[0])))}
    readings: dict[str, Times] = {}
    failures: list[tuple[int, InputError]] = []
    for order in [options.date_order] if options.date_order else _plausible_orders(list(numeric.values())):
        reader = _Reader(options, order, compact)
        try:
            readings[order] = reader.read_all(stamps)
        except InputError as error:
            failures.append((len(reader.begin), error))
    if not readings:
        raise max(failures, key=lambda failure: failure[0])[1]
    times = _one_reading(readings, stamps, list(numeric))
    if times.kind == "seconds" and not options.time_numbers:
        _refuse_day_numbers(stamps, times, headers)
    if times.kind == "seconds" and min(times.begin.values()) >= _UNIX_TIMES[0]:
        return times._replace(kind="dates")
    return times


class _Reader:
    def __init__(self, options: InputSettings, order: str, compact: bool) -> None:
        self.begin: dict[Stamp, float] = {}
        self._options, self._order, self._compact = options, order, compact
        self._zone = ZoneInfo(zone_or_local(options.time_zone))

    def read_all(self, stamps: Mapping[Stamp, str]) -> Times:
        first_of_kind: dict[TimeKind, str] = {}
        end: dict[Stamp, float] = {}
        for stamp, where in stamps.items():
            try:
                kind, self.begin[stamp], end[stamp] = self._read(*stamp)
            except (ValueError, OverflowError) as error:
                raise InputError(f"{where} {shown(' '.join(stamp).strip())} {error}") from None
            first_of_kind.setdefault(kind, stamp[0])
            if len(first_of_kind) > 1:
                other_kind, other = next(iter(first_of_kind.items()))
                raise InputError(
                    f"{where} {shown(stamp[0])} is {_ONE[kind]}, but {shown(other)} is {_ONE[other_kind]}; use one kind"
                )
        return Times(next(iter(first_of_kind)), self.begin, end)

    def _read(self, cell: str, clock: str) -> tuple[TimeKind, float, float]:
        text = " ".join(trim(cell).split())
        number = None if self._compact else parse_number(cell, self._options.decimal)
        if number is not None and self._options.time_numbers == "days":
            if not 0 < number < 10 * _SPREADSHEET_DAYS[1]:
                raise ValueError("is no day number of a spreadsheet")
            moment, whole_day = _SPREADSHEET_DAY_0 + timedelta(seconds=round(number * 86400)), number == int(number)
        elif number is not None:
            if abs(number) > _UNIX_TIMES[1]:
                raise ValueError("is too large for seconds; if it counts milliseconds, divide it by 1000")
            return "seconds", float(number), float(number)
        elif TIME_OF_DAY.fullmatch(text):
            seconds = clock_time(text).total_seconds()
            return "times of day", seconds, seconds
        else:
            moment, whole_day = read_date(text, self._order, self._zone)
        if not is_blank(clock) and moment.time() == datetime.min.time():
            moment, whole_day = moment + clock_time(trim(clock)), False
        begin = unix_time(moment, self._zone)
        return "dates", begin, unix_time(moment + timedelta(days=1), self._zone) - 1 if whole_day else begin


def _plausible_orders(dates: list[re.Match[str]]) -> list[str]:
    if all(date[2] == "." for date in dates):  # nobody writes the month first with dots
        return ["dmy"]
    return ["dmy", "mdy", "ymd"] if all(date[2] == "-" and len(date[4]) == 2 for date in dates) else ["dmy", "mdy"]


def _one_reading(readings: Mapping[str, Times], stamps: Mapping[Stamp, str], numeric: Sequence[Stamp]) -> Times:
    first, *others = readings.values()
    stamp = next(
        (stamp for stamp in numeric if any(other.begin[stamp] != first.begin[stamp] for other in others)), None
    )
    if stamp is None:
        return first
    choices = " or ".join(f"--date-order {order}" for order in readings)
    question = (
        f"{stamps[stamp]} {shown(stamp[0])} could have the day or the month first, and no date in the file shows "
        f"which; say so with {choices} (setting input.date_order)"
    )
    if any(_from_earliest(other) != _from_earliest(first) for other in others):
        raise InputError(question)
    # The orders are all of one day, and which it is matters only where there is a calendar.
    recent = [order for order, times in readings.items() if abs(times.begin[stamp] - time.time()) < _RECENT]
    if len(recent) != 1:
        return first._replace(doubt=question)
    note(stamps[stamp].rpartition(": ")[0], f"{shown(stamp[0])} is read as {recent[0]}, which is the date near today")
    return readings[recent[0]]


def _from_earliest(times: Times) -> list[float]:
    earliest = min(times.begin.values())
    return [round(value - earliest, 3) for value in times.begin.values()]


def _refuse_day_numbers(stamps: Mapping[Stamp, str], times: Times, headers: Sequence[str]) -> None:
    low, high = min(times.begin.values()), max(times.begin.values())
    called_dates = any(re.search("dat|fecha", header_key(header).removesuffix("edat")) for header in headers)
    within_a_year = high - low <= 366 and (low < high or low % 1)
    if _SPREADSHEET_DAYS[0] <= low <= high <= _SPREADSHEET_DAYS[1] and (called_dates or within_a_year):
        stamp, where = next(iter(stamps.items()))
        raise InputError(
            f"{where} {shown(stamp[0])} could be seconds, or a spreadsheet's number for a date; "
            "say which with --time-numbers seconds or --time-numbers days (setting input.time_numbers)"
        )
