"""Stock work while the warehouse runs: movements, counts, put-backs, and pods that come and go."""

from typing import NamedTuple

from rmfs_ros.messages.replies import Code


class Movement(NamedTuple):
    """A change of stock. Serials count from 1, with no gaps. `reference` is an order's or a delivery's id."""

    serial: int
    at: float
    pod: str
    sku: str
    change: int
    reason: str
    reference: str = ""


class ReadMovements(NamedTuple):
    """The first movements after this serial."""

    after: int
    limit: int


class MovementsReply(NamedTuple):
    """`log` names the series of serials."""

    code: Code = Code.OK
    message: str = ""
    log: str = ""
    newest: int = 0
    movements: tuple[Movement, ...] = ()


class SetStock(NamedTuple):
    """A count: the pod holds this many good units. An empty `bin` leaves it as it is."""

    pod: str
    sku: str
    quantity: int
    reason: str = ""
    bin: str = ""


class CountPod(NamedTuple):
    """Has a pod brought to a station to be counted. With no SKU: all that it holds. With no station: any."""

    pod: str
    sku: str = ""
    station: str = ""


class PutBack(NamedTuple):
    """Has an order's loose units put into pods. With no station: where they were picked."""

    order_id: str
    station: str = ""


class CountWanted(NamedTuple):
    """After a short pick, `reason` is the picker's, and the SKU is not picked from that pod until it is counted."""

    pod: str
    sku: str
    station: str = ""
    reason: str = ""
    order_id: str = ""


class LooseUnits(NamedTuple):
    """Picked for an order that no longer wants them, from `pod` at `station`. `asked`: they are to be put back."""

    order_id: str
    sku: str
    quantity: int
    station: str
    pod: str
    asked: bool = False


class StockWork(NamedTuple):
    """What is left to count and to put back: the first of each, and how many there are."""

    counts: tuple[CountWanted, ...] = ()
    loose: tuple[LooseUnits, ...] = ()
    counts_in_all: int = 0
    loose_in_all: int = 0


class AddPod(NamedTuple):
    """Says that a new, empty pod stands on this storage place."""

    pod: str
    waypoint: str


class RemovePod(NamedTuple):
    """Says that a pod is off the floor. Its stock leaves the book with it."""

    pod: str


class PodChange(NamedTuple):
    """A pod that was added or removed while running. `removed_at` is its last removal, or negative."""

    name: str
    present: bool
    removed_at: float = -1.0


class PodChanges(NamedTuple):
    """How the pods differ from those of the files."""

    changes: tuple[PodChange, ...] = ()
