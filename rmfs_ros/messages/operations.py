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
    """Takes a robot or a station out of service, or back in. It first finishes what it has in hand."""

    robot: str
    station: str
    in_service: bool


class ConfirmPick(NamedTuple):
    """The picker took `quantity` units; fewer than asked for mean that the pod has no more.

    A `scanned` code, if given, must be the pick's SKU.
    """

    station: str
    pick_id: int
    quantity: int
    scanned: str = ""
