"""Times in the API: seconds on the run's clock, or ISO 8601."""

from contextlib import suppress
from datetime import datetime, timedelta
from typing import Annotated
from zoneinfo import ZoneInfo

from pydantic import BeforeValidator

from rmfs_ros.files.tables.dates import unix_time
from rmfs_ros.messages.limits import MAX_TIME
from rmfs_ros.warehouse.calendar import Calendar

_YEARS = range(1970, 2200)


def _sound(time: object) -> float | str:
    with suppress(ValueError):
        if isinstance(time, str) and datetime.fromisoformat(time).year in _YEARS:
            return time
    if isinstance(time, int | float) and not isinstance(time, bool) and abs(time) <= MAX_TIME:
        return float(time)
    raise ValueError("must be seconds on the run's clock, or ISO 8601 such as 2027-03-01T14:30:00+01:00")


Time = Annotated[float | str, BeforeValidator(_sound)]


def on_clock(time: float | str, calendar: Calendar, due: bool = False) -> float:
    """As in files, a time with no zone is the warehouse's, and a `due` date with no time is the end of that day."""
    if not isinstance(time, str):
        return time
    moment = datetime.fromisoformat(time)
    if due and len(time) <= len("2027-03-01"):
        moment += timedelta(days=1, seconds=-1)
    return round(unix_time(moment, ZoneInfo(calendar.zone)) - calendar.epoch, 6)
