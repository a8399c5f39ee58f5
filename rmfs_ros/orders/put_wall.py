"""The put walls: where each tote stands, and where it goes when it is finished."""

from collections.abc import Iterator

from rmfs_ros.journal import Journal
from rmfs_ros.messages.limits import fault_in_id
from rmfs_ros.messages.orders import OrderStatus
from rmfs_ros.messages.replies import Code, Reply
from rmfs_ros.messages.totes import Destination, LabelTote, PutWall, SendTote, ToteState
from rmfs_ros.orders.book import OrderBook
from rmfs_ros.orders.packing import Packing
from rmfs_ros.orders.records import Tote, tote_state_from
from rmfs_ros.warehouse.scenario import Scenario

_TABLE = "finished_totes"


class PutWalls:
    """A finished tote is listed until the picker sends it off, or picks into the tote that follows it in its slot."""

    def __init__(self, scenario: Scenario, book: OrderBook, packing: Packing, journal: Journal) -> None:
        self._book, self._packing, self._journal, self._human = book, packing, journal, scenario.human_pickers
        self._slots = {station.name: station.capacity for station in scenario.layout.stations}
        self._finished = book.workload.finished
        for station, record in journal.load(_TABLE).items():
            if station in self._finished:
                self._finished[station] = {tote["slot"]: tote_state_from(tote) for tote in record["totes"]}

    def label(self, request: LabelTote, now: float) -> Reply:
        workload, label = self._book.workload, request.label.strip()
        if fault := fault_in_id("label", label):
            return Reply(Code.INVALID, fault)
        if (tote := workload.totes.get(request.tote)) is None:
            return Reply(Code.NOT_FOUND, f"tote {request.tote} is not open")
        if tote.label == label:
            return Reply(Code.UNCHANGED, "this tote is scanned in already")
        in_use = next((other.order_id for other in workload.totes.values() if other.label == label), "")
        if order_id := in_use or self._packing.order_labelled(label):
            return Reply(Code.CONFLICT, f"tote {label!r} is in use for order {order_id!r}")
        tote.label = label
        self._finished[tote.station].pop(tote.slot, None)
        workload.changed[tote.station] = None
        self._book.changed[tote.order_id] = self._book.orders[tote.order_id]
        return Reply()

    def send_off(self, request: SendTote, now: float) -> Reply:
        tote_id = request.tote
        if tote_id in self._book.workload.totes:
            return Reply(Code.CONFLICT, f"tote {tote_id} is not finished")
        if not (found := [tote for tote in self._all_finished() if tote.tote == tote_id]):
            return Reply(Code.UNCHANGED, "this tote has left its slot already")
        self._remove(found[0])
        return Reply()

    def clear_put_back(self, order_id: str) -> None:
        """The order's loose units are back in pods, so the totes that held them are empty."""
        cancelled = self._book.orders[order_id].status == OrderStatus.CANCELLED
        for tote in list(self._all_finished()):
            if tote.order_id == order_id and (cancelled or tote.destination == Destination.PUT_BACK):
                self._remove(tote)

    def advance(self) -> None:
        for listed in list(self._all_finished()) if any(self._finished.values()) else ():
            # It has been packed, so it must not be sent to a place that may be another order's by now.
            if listed.destination == Destination.PACKING and not self._packing.holds(listed.order_id):
                self._remove(listed)
        for tote in self._book.finished_totes:
            state = self._route(tote)
            if self._human:
                self._list(state)
        self._book.finished_totes.clear()

    def wall(self, station: str) -> PutWall:
        totes = [tote.state() for tote in self._book.workload.totes.values() if tote.station == station]
        return PutWall(station, self._slots[station], (*self._finished[station].values(), *totes))

    def save(self) -> None:
        for station in self._book.workload.changed if self._human else ():
            self._journal.put(_TABLE, station, {"totes": [tote._asdict() for tote in self._finished[station].values()]})

    def _route(self, tote: Tote) -> ToteState:
        order = self._book.orders[tote.order_id]
        if order.status == OrderStatus.CANCELLED or not tote.units:
            return tote.state(Destination.PUT_BACK)
        if order.status == OrderStatus.COMPLETED and order.totes == 1:
            return tote.state(Destination.SHIPPING)
        return self._packing.shelve(tote)

    def _list(self, tote: ToteState) -> None:
        """Units that were in hand when their order was cancelled join those that it has at this station."""
        finished = self._finished[tote.station]
        for other in finished.values() if tote.destination == Destination.PUT_BACK else ():
            if (other.order_id, other.destination) == (tote.order_id, tote.destination):
                tote = other._replace(picked=other.picked + tote.picked)
        finished[tote.slot] = tote

    def _all_finished(self) -> Iterator[ToteState]:
        return (tote for totes in self._finished.values() for tote in totes.values())

    def _remove(self, tote: ToteState) -> None:
        del self._finished[tote.station][tote.slot]
        self._book.workload.changed[tote.station] = None
