"""One date or time of day, however it is spelt. A ValueError says what is wrong; the caller adds where."""

import re
import unicodedata
from datetime import datetime, timedelta, tzinfo
from functools import partial
from typing import Any

import dateutil.parser

NUMERIC_DATE = re.compile(r"(\d{1,2})([./-]) ?(\d{1,2})\2 ?(\d{4}|\d{2})(?!\d)(.*)")
TIME_OF_DAY = re.compile(r"(\d{1,2})[:h](\d\d)(?::(\d\d(?:\.\d+)?))? ?(?:([ap])\.? ?m\.?|uhr|h)?", re.IGNORECASE)

# What a text leaves out is filled from the default, so two defaults show what it has.
_DEFAULTS = (datetime(1970, 1, 1), datetime(1972, 3, 3, 1))
_FOREIGN_MONTHS = (
    "januar janvier janv enero ene",
    "februar fevrier fevr febrero",
    "marz mrz mars marzo",
    "avril avr abril abr",
    "mai mayo",
    "juni juin junio",
    "juli juillet juil julio",
    "aout agosto ago",
    "septembre septiembre",
    "oktober okt octobre octubre",
    "novembre noviembre",
    "dezember dez decembre diciembre dic",
)


class _Words(dateutil.parser.parserinfo):
    JUMP = [*dateutil.parser.parserinfo.JUMP, "de", "um", "uhr"]  # noqa: RUF012
    MONTHS: Any = [  # noqa: RUF012
        (*english, *foreign.split())
        for english, foreign in zip(dateutil.parser.parserinfo.MONTHS, _FOREIGN_MONTHS, strict=True)
    ]


_PARSER = dateutil.parser.parser(_Words())


def read_date(text: str, order: str, zone: tzinfo) -> tuple[datetime, bool]:
    """With whether it is a whole day, which has no time. `order` is for a date like 01/02/2024."""
    try:
        return _moment(_year_first(text, order), zone)
    except (ValueError, ArithmeticError):
        as_read = f" in the order {order}" if NUMERIC_DATE.match(text) else ""
        raise ValueError(f"is neither seconds nor a date{as_read}; write it like 2024-01-31 14:30") from None


def unix_time(moment: datetime, zone: tzinfo) -> float:
    """A time with no zone is the warehouse's. Of the hour that comes twice in autumn, the first is meant."""
    return (moment if moment.tzinfo else moment.replace(tzinfo=zone)).timestamp()


def clock_time(text: str) -> timedelta:
    """Since midnight. SAP writes 080102, and a spreadsheet a fraction of the day."""
    if re.fullmatch(r"0?[.,]\d{3,}", text):
        return timedelta(seconds=round(float(text.replace(",", ".")) * 86400))
    if parts := TIME_OF_DAY.fullmatch(re.sub(r"^(\d?\d)\.?(\d\d)(?:\.?(\d\d))?$", r"\1:\2:\3", text).rstrip(":")):
        hours, minutes, seconds = int(parts[1]), int(parts[2]), float(parts[3] or 0)
        if parts[4] and hours <= 12:
            hours = hours % 12 + (12 if parts[4].lower() == "p" else 0)
        if minutes < 60 and seconds < 60 and (hours, minutes, seconds) <= (24, 0, 0):
            return timedelta(hours=hours, minutes=minutes, seconds=seconds)
    raise ValueError("has no time of day like 14:30")


def _year_first(text: str, order: str) -> str:
    if not (date := NUMERIC_DATE.match(text)):
        return text
    part = dict(zip(order, map(int, date.group(1, 3, 4)), strict=True))
    year = part["y"] + (2000 if part["y"] < 100 else 0)
    return datetime(year, part["m"], part["d"]).date().isoformat() + date[5]


def _moment(text: str, zone: tzinfo) -> tuple[datetime, bool]:
    if len(text) > 80:
        raise ValueError(text)
    if not text.isdigit():
        try:
            return datetime.fromisoformat(text), len(text) <= len("2024-01-31")
        except ValueError:
            text = re.sub(r"(GMT|UTC)(?=[+-])|\(.*\)$", "", text)  # dateutil would flip the sign of GMT+1
            text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    one, other = (_PARSER.parse(text, default=default, tzinfos=partial(_offset, zone)) for default in _DEFAULTS)
    if one.date() != other.date() or (re.match(r"\d{4}\D\d", text) and one.month != int(re.findall(r"\d+", text)[1])):
        raise ValueError(text)
    return one, one != other


def _offset(zone: tzinfo, name: str | None, offset: int | None) -> int | None:
    """A name such as CST stands for several zones, so only the warehouse's own is understood."""
    if name and offset is None:
        seasons = (datetime(2024, month, 1, tzinfo=zone) for month in (1, 7))
        if not (offsets := [day.utcoffset() for day in seasons if day.tzname() == name]):
            raise ValueError(f"{name} names several time zones")
        return int((offsets[0] or timedelta()).total_seconds())
    return offset
