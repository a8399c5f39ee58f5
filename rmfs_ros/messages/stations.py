"""Pods at stations, and what their workers do."""

from typing import NamedTuple

from rmfs_ros.messages.orders import JobKind, Pick

SHORT_REASONS = ("missing", "damaged")
AS_BOOKED = -1  # what a simulated picker counts


class StationQueue(NamedTuple):
    """`pod` stands at the pick position (empty: none) until the station releases `presentation`."""

    station: str
    presentation: int
    pod: str
    presented_at: float
    coming: tuple[str, ...]
    visits: int
    leaving: bool = False  # a robot here needs to charge: release the pod after the pick at hand


class StationState(NamedTuple):
    """`released` is the last presentation that the station is done with.

    `shown` holds the job at hand, whose id is `pick_id`; between jobs it is empty, and the id 0. A job that is
    `withdrawn` stays at hand until the picker says how many units had moved. `unanswered` are jobs whose pod was
    taken away before that.
    """

    station: str
    released: int
    pick_id: int
    busy_s: float
    shown: tuple[Pick, ...] = ()
    withdrawn: bool = False
    unanswered: tuple[Pick, ...] = ()


class PickDone(NamedTuple):
    """The units are out of the pod, or after a put in it. The picker is done with the last of them at `handled_at`.

    `shortfall` units were not to be had, for one of the SHORT_REASONS.
    """

    pick_id: int
    station: str
    pod: str
    order_id: str
    sku: str
    quantity: int
    started_at: float
    handled_at: float
    kind: JobKind = JobKind.PICK
    tote: int = 0
    shortfall: int = 0
    reason: str = ""
    bin: str = ""


class CountDone(NamedTuple):
    """The good units that a picker found in a pod, or AS_BOOKED."""

    pick_id: int
    station: str
    pod: str
    sku: str
    quantity: int
    counted_at: float
    bin: str = ""
