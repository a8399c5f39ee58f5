"""The keys of a YAML map."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from rmfs_ros.settings.floor import RobotSettings
from rmfs_ros.settings.section import COMPOSED, Id, Section

MAX_METRES = 1e7


def _short_for(key: str) -> BeforeValidator:
    """Lets a bare value stand for the entry's main key: `pods: 40` for `pods: {count: 40}`."""
    return BeforeValidator(lambda value: {key: value} if isinstance(value, str | int) else value)


def _both_ways(value: Any) -> Any:
    return [value, value] if isinstance(value, str) else value


def _one_or_more(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


Metres = Annotated[float, Field(ge=-MAX_METRES, le=MAX_METRES)]
Step = Annotated[float, Field(gt=0, le=1000)]
Name = Annotated[str, Field(min_length=1, max_length=200), COMPOSED]
Chain = Annotated[list[Name], Field(min_length=2)]


class StationValues(Section):
    capacity: int | None = Field(None, ge=1)
    pick_time: float | None = Field(None, gt=0)
    handling_time: float | None = Field(None, gt=0)


class StationEntry(StationValues):
    at: Name
    queue: list[Name] | None = None


class Pods(Section):
    count: int | None = Field(None, ge=0)
    radius: float = Field(0.45, gt=0)
    at: dict[Name, Name] = Field({})


class RobotEntry(RobotSettings):
    at: Name
    heading: float = 0.0


class Robots(RobotSettings):
    count: int | None = Field(None, ge=1)
    at: dict[Name, Annotated[RobotEntry, _short_for("at")]] = Field({})


class GraphEntry(Section):
    file: str = Field(min_length=1)
    layout: Annotated[list[Id], BeforeValidator(_one_or_more)] = Field([])
    vehicle_type: Id | None = None
    leave_out: Annotated[list[Id], BeforeValidator(_one_or_more)] = Field([])


class ImageEntry(Section):
    file: str = Field(min_length=1)
    check: bool = True


class MapFile(Section):
    name: str | None = None
    graph: Annotated[GraphEntry | None, _short_for("file")] = None
    image: Annotated[ImageEntry | None, _short_for("file")] = None
    grid: str | None = None
    spacing: Annotated[tuple[Step, Step], BeforeValidator(_both_ways)] = (1.0, 1.0)
    origin: tuple[Metres, Metres] = (0.0, 0.0)
    waypoints: dict[Name, tuple[Metres, Metres]] = Field({})
    one_way: list[Chain] = Field([])
    two_way: list[Chain] = Field([])
    places: list[Name] = Field([])
    chargers: list[Name] = Field([])
    station_defaults: StationValues = StationValues()
    stations: dict[Name, Annotated[StationEntry, _short_for("at")]] = Field({})
    replenishment_stations: dict[Name, Annotated[StationEntry, _short_for("at")]] = Field({})
    walls: list[Annotated[list[tuple[Metres, Metres]], Field(min_length=3)]] = Field([])
    zones: dict[Name, Annotated[list[Name | tuple[Metres, Metres]], Field(min_length=2)]] = Field({})
    pods: Annotated[Pods, _short_for("count")] = Pods()
    robots: Annotated[Robots, _short_for("count")] = Robots()
