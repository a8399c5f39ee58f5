"""What an operator may ask for while the warehouse runs. Waypoints go by their names. Each gets a Reply."""

from typing import NamedTuple


class SetStop(NamedTuple):
    """Stops or resumes one robot, or with an empty name the fleet. Resuming the fleet resumes every robot."""

    robot: str
    stopped: bool


class AddRobot(NamedTuple):
    """Takes a robot into the fleet. With no waypoint, it must know its own pose."""

    robot: str
    waypoint: str = ""
    heading: float = 0.0


class RemoveRobot(NamedTuple):
    """Says that a robot is no longer on the floor, which frees the waypoints it held."""

    robot: str


class PlaceRobot(NamedTuple):
    """Says that a robot was moved: to this waypoint, or with none, to wherever it says it is."""

    robot: str
    waypoint: str = ""
    heading: float = 0.0


class PlacePod(NamedTuple):
    """Says that a pod now stands on this storage place."""

    pod: str
    waypoint: str


class SetService(NamedTuple):
    """Takes a robot or a station out of service, or back in. It first finishes what it has in hand.

    With `release`, a station that goes out of service finishes nothing: its pod leaves, and others get its work.
    """

    robot: str
    station: str
    in_service: bool
    release: bool = False


class ConfirmPick(NamedTuple):
    """The picker took, put or counted `quantity` units. If too few, the `reason` is `missing` or `damaged`.

    A `scanned` code, if given, must be the job's SKU or one of its barcodes. A put or a count may record a `bin`.
    """

    station: str
    pick_id: int
    quantity: int
    scanned: str = ""
    reason: str = ""
    bin: str = ""
