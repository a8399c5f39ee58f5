"""Parts of the floor that are out of use."""

from typing import NamedTuple


class Lane(NamedTuple):
    """One direction between two neighbouring waypoints."""

    tail: int
    head: int


class Blockage(NamedTuple):
    """Lanes that were closed, and waypoints that a robot which is down or stranded may occupy."""

    lanes: tuple[Lane, ...] = ()
    waypoints: tuple[int, ...] = ()
    barred: tuple[Lane, ...] = ()  # lead into a closed zone, or too close to a robot that is off its route
    zone_waypoints: tuple[int, ...] = ()  # lie in a closed zone
    detours: tuple[int, ...] = ()  # empty places that loaded robots may cross, for want of an open aisle

    @property
    def kept_clear(self) -> tuple[int, ...]:
        """Where no robot or pod is to be parked."""
        return self.zone_waypoints + self.detours


class SetLane(NamedTuple):
    """Closes or reopens the lane between two named waypoints, in both directions."""

    start: str
    end: str
    closed: bool


class SetZone(NamedTuple):
    """Closes or reopens an area. Two corners make a rectangle. With none, the map or an earlier request has them."""

    name: str
    closed: bool
    x: tuple[float, ...] = ()
    y: tuple[float, ...] = ()


class ClosedZone(NamedTuple):
    """`robots` are in it, or may be. Once there are none it is clear, and stays so."""

    name: str
    x: tuple[float, ...]
    y: tuple[float, ...]
    robots: tuple[str, ...]

    @property
    def clearance(self) -> str:
        return f"not yet clear of {', '.join(self.robots)}" if self.robots else "clear of robots"


class ClosedZones(NamedTuple):
    zones: tuple[ClosedZone, ...] = ()
