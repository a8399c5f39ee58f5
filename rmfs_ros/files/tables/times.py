"""Times in a table: seconds, times of day, or dates in any usual spelling. One file uses one kind."""

import logging
import re
from collections.abc import Callable, Mapping
from datetime import datetime, timezone
from functools import partial

import dateutil.parser

from rmfs_ros.errors import InputError
from rmfs_ros.files.tables.cells import parse_number, trim
from rmfs_ros.files.text import shown
from rmfs_ros.settings.input import InputSettings

_NUMERIC_DATE = re.compile(r"(\d{1,2})([./-]) ?(\d{1,2})\2 ?(\d{4}|\d{2})(?!\d)(.*)")
_COMPACT_DATE = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])(\d{4}|\d{6})?")
_TIME_OF_DAY = re.compile(r"\d{1,2}:\d\d(:\d\d(\.\d+)?)? ?([ap]m)?", re.IGNORECASE)
_LATEST_SECOND = 1e11  # as a Unix time, the year 5138
_SPREADSHEET_DAYS = (36526, 55153)  # the years 2000 to 2050
_EPOCH = datetime(1970, 1, 1)

log = logging.getLogger(__name__)


def parse_times(cells: Mapping[str, str], options: InputSettings) -> dict[str, float]:
    """Seconds for each cell text. `cells` says where each first stands, for errors."""
    if not cells:
        return {}
    compact = all(_COMPACT_DATE.fullmatch(trim(cell)) for cell in cells)
    numeric = {cell: match for cell in cells if (match := _NUMERIC_DATE.match(trim(cell)))}
    readings: dict[str, dict[str, float]] = {}
    failures: list[tuple[int, InputError]] = []
    for order in [options.date_order] if options.date_order else _plausible_orders(list(numeric.values())):
        seconds: dict[str, float] = {}
        try:
            _read_all(cells, seconds, partial(_read, order=order, compact=compact, decimal=options.decimal))
            readings[order] = seconds
        except InputError as error:
            failures.append((len(seconds), error))
    if not readings:
        raise max(failures, key=lambda failure: failure[0])[1]
    first, *others = readings.values()
    # Only differences between times matter, so orders all of one day need no choice.
    if any(_from_earliest(other) != _from_earliest(first) for other in others):
        cell = next(cell for cell in numeric if any(other[cell] != first[cell] for other in others))
        choices = " or ".join(f"--date-order {order}" for order in readings)
        raise InputError(
            f"{cells[cell]} {shown(cell)} could have the day or the month first, and no date in the file shows which; "
            f"say so with {choices} (setting input.date_order)"
        )
    _warn_of_day_numbers(cells, first)
    return first


def _plausible_orders(dates: list[re.Match[str]]) -> list[str]:
    if all(date[2] == "." for date in dates):  # nobody writes the month first with dots
        return ["dmy"]
    return ["dmy", "mdy", "ymd"] if all(date[2] == "-" and len(date[4]) == 2 for date in dates) else ["dmy", "mdy"]


def _read_all(cells: Mapping[str, str], seconds: dict[str, float], read: Callable[[str], tuple[str, float]]) -> None:
    first_of_kind: dict[str, str] = {}
    for cell, where in cells.items():
        try:
            kind, value = read(cell)
        except (ValueError, OverflowError) as error:
            raise InputError(f"{where} {shown(cell)} {error}") from None
        first_of_kind.setdefault(kind, cell)
        if len(first_of_kind) > 1:
            other_kind, other = next(iter(first_of_kind.items()))
            raise InputError(f"{where} {shown(cell)} is {kind}, but {shown(other)} is {other_kind}; use one kind")
        seconds[cell] = value


def _read(cell: str, order: str, compact: bool, decimal: str | None) -> tuple[str, float]:
    if not compact and (number := parse_number(cell, decimal)) is not None:
        if abs(number) > _LATEST_SECOND:
            raise ValueError("is too large for seconds; if it counts milliseconds, divide it by 1000")
        return "a number of seconds", float(number)
    text = " ".join(trim(cell).split())
    time_of_day = _TIME_OF_DAY.fullmatch(text)
    try:
        moment = _moment(f"1970-01-01 {text}" if time_of_day else _year_first(text, order))
    except (ValueError, ArithmeticError):
        as_read = f" in the order {order}" if _NUMERIC_DATE.match(text) else ""
        raise ValueError(f"is neither seconds nor a date{as_read}; write it like 2024-01-31 14:30") from None
    if moment.tzinfo:
        return "a date with a time zone", moment.timestamp()
    kind = "a time of day" if time_of_day else "a date without a time zone"
    return kind, moment.replace(tzinfo=timezone.utc).timestamp()


def _year_first(text: str, order: str) -> str:
    if not (date := _NUMERIC_DATE.match(text)):
        return text
    part = dict(zip(order, map(int, date.group(1, 3, 4)), strict=True))
    year = part["y"] + (2000 if part["y"] < 100 else 0)
    return datetime(year, part["m"], part["d"]).date().isoformat() + date[5]


def _moment(text: str) -> datetime:
    if len(text) > 80:
        raise ValueError(text)
    if not text.isdigit():
        try:
            return datetime.fromisoformat(text)
        except ValueError:
            text = re.sub(r"(GMT|UTC)(?=[+-])|\(.*\)$", "", text)  # dateutil would flip the sign of GMT+1
    # What the text leaves out is filled from the default, so two defaults show whether the date is whole.
    defaults = (_EPOCH, datetime(1972, 3, 3))
    one, other = (dateutil.parser.parse(text, default=default, tzinfos=_zone) for default in defaults)
    if one != other or (re.match(r"\d{4}\D\d", text) and one.month != int(re.findall(r"\d+", text)[1])):
        raise ValueError(text)
    return one


def _zone(name: str | None, offset: int | None) -> int | None:
    if name and offset is None:
        raise ValueError(f"{name} names several time zones")
    return offset


def _from_earliest(seconds: dict[str, float]) -> list[float]:
    earliest = min(seconds.values())
    return [round(value - earliest, 3) for value in seconds.values()]


def _warn_of_day_numbers(cells: Mapping[str, str], seconds: dict[str, float]) -> None:
    low, high = min(seconds.values()), max(seconds.values())
    cell, where = next(iter(cells.items()))
    if _SPREADSHEET_DAYS[0] <= low < high <= min(low + 366, _SPREADSHEET_DAYS[1]) and ":" not in cell:
        log.warning("%s %s is read as seconds. If it is a spreadsheet's date, format it as one.", where, shown(cell))
