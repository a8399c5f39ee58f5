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


class SetLane(NamedTuple):
    """Closes or reopens the lane between two named waypoints, in both directions."""

    start: str
    end: str
    closed: bool
