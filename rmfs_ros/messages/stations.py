"""Pods at stations, picks and packing."""

from typing import NamedTuple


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
    """`released` is the last presentation that the station is done with; `pick_id` is 0 between picks."""

    station: str
    released: int
    pick_id: int
    busy_s: float


class PickDone(NamedTuple):
    """The units are out of the pod. The picker is done with the last of them at `handled_at`."""

    pick_id: int
    station: str
    pod: str
    order_id: str
    sku: str
    quantity: int
    started_at: float
    handled_at: float


class PackingBox(NamedTuple):
    order_id: str
    place: int
    totes: int
    totes_arrived: int
    complete: bool


class PackingShelf(NamedTuple):
    """The split orders whose totes are being joined, and how many were packed so far."""

    boxes: tuple[PackingBox, ...]
    packed: int
