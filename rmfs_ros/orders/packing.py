"""The packing shelf, where the totes of a split order wait for each other and then for the packer."""

import itertools
import math
from dataclasses import dataclass, field

from rmfs_ros.journal import Journal
from rmfs_ros.messages.orders import OrderStatus
from rmfs_ros.messages.replies import Code, Reply
from rmfs_ros.messages.totes import ConfirmPacked, Destination, PackingBox, PackingShelf, ToteState
from rmfs_ros.orders.book import OrderBook
from rmfs_ros.orders.records import Tote, tote_state_from
from rmfs_ros.warehouse.scenario import Scenario

SIMULATED_PACK_TIME = 60.0  # seconds for which a simulated packer leaves a card up, unless the shelf is full
LISTED = 100  # of the cards that wait for the packer, so that one who is absent slows nothing down
_TABLE = "packing_places"


@dataclass(slots=True)
class _Box:
    place: int
    parts: list[ToteState] = field(default_factory=list)
    card: PackingBox | None = None
    ended_at: float = math.inf


class Packing:
    """An order gets the lowest free place with its first finished tote, and keeps it until it is packed."""

    def __init__(self, scenario: Scenario, book: OrderBook, journal: Journal) -> None:
        self._book, self._journal, self._human = book, journal, scenario.human_pickers
        self._places = scenario.settings.stations.packing_capacity or math.inf
        summary = journal.get("controllers", "packing") or {"packed": 0}
        self._packed: int = summary["packed"]
        self._boxes = {box["order_id"]: _Box(box["place"]) for box in summary.get("boxes", ())}  # of store version 1
        for order_id, record in journal.load(_TABLE).items():
            self._boxes[order_id] = _Box(record["place"], list(map(tote_state_from, record["parts"])))
        for order_id in self._boxes:
            self._refresh(order_id, 0.0)
        if "boxes" in summary:
            journal.put("controllers", "packing", {"packed": self._packed})
        self.changed = False

    @property
    def next_change_at(self) -> float:
        if self._human or not self._boxes:
            return math.inf
        return min([box.ended_at for box in self._boxes.values()]) + SIMULATED_PACK_TIME

    def shelve(self, tote: Tote) -> ToteState:
        if tote.order_id not in self._boxes:
            self._boxes[tote.order_id] = _Box(self._free_place())
        box = self._boxes[tote.order_id]
        box.parts.append(tote.state(Destination.PACKING, box.place))
        return box.parts[-1]

    def advance(self, now: float) -> None:
        """To be called before the book's changes are cleared."""
        if not self._boxes:
            return
        for order_id in [order_id for order_id in self._book.changed if order_id in self._boxes]:
            self._refresh(order_id, now)
        if not self._human:
            for order_id in [key for key, box in self._boxes.items() if now >= box.ended_at + SIMULATED_PACK_TIME]:
                self._clear(order_id)

    def confirm(self, request: ConfirmPacked, now: float) -> Reply:
        order_id = request.order_id
        if order_id not in self._book.orders:
            return Reply(Code.NOT_FOUND, f"there is no order {order_id!r}")
        if not self._book.orders[order_id].ended:
            return Reply(Code.CONFLICT, f"order {order_id!r} is not complete yet")
        if order_id not in self._boxes:
            return Reply(Code.UNCHANGED, "this order holds no packing place")
        self._clear(order_id)
        return Reply()

    def clear_if_cancelled(self, order_id: str) -> None:
        if (box := self._boxes.get(order_id)) and box.card and box.card.cancelled:
            self._clear(order_id)

    def holds(self, order_id: str) -> bool:
        return order_id in self._boxes

    def order_labelled(self, label: str) -> str:
        return next((key for key, box in self._boxes.items() if any(part.label == label for part in box.parts)), "")

    def shelf(self) -> PackingShelf:
        cards = [box.card for box in self._boxes.values() if box.card]
        ended = [card for card in cards if card.complete or card.cancelled]
        listed = (*(card for card in cards if not (card.complete or card.cancelled)), *ended[:LISTED])
        full = bool(self._book.unpacked) and not self._book.packing_free
        return PackingShelf(listed, self._packed, full, len(cards) - len(listed))

    def _refresh(self, order_id: str, now: float) -> None:
        order, box = self._book.orders[order_id], self._boxes[order_id]
        filling = [tote.state() for tote in self._book.workload.totes.values() if tote.order_id == order_id]
        complete, cancelled = order.status == OrderStatus.COMPLETED, order.status == OrderStatus.CANCELLED
        card = PackingBox(
            order_id, box.place, order.totes, order.totes_done, complete, cancelled, (*box.parts, *filling)
        )
        if order.ended:
            box.ended_at = min(box.ended_at, now)
            if self._human:
                self._book.unpacked.add(order_id)
        if card != box.card:
            box.card, self.changed = card, True
            if self._journal.durable:
                self._journal.put(
                    _TABLE, order_id, {"place": box.place, "parts": [each._asdict() for each in box.parts]}
                )

    def _clear(self, order_id: str) -> None:
        card = self._boxes.pop(order_id).card
        self._packed += bool(card and card.complete)
        self._book.unpacked.discard(order_id)
        self.changed = True
        self._journal.delete(_TABLE, order_id)
        self._journal.put("controllers", "packing", {"packed": self._packed})

    def _free_place(self) -> int:
        """Beyond the capacity only for an order that a short pick has split while the shelf was full."""
        if not self._human and len(self._boxes) >= self._places:
            for order_id in [order_id for order_id in self._boxes if self._book.orders[order_id].ended][:1]:
                self._clear(order_id)
        taken = {box.place for box in self._boxes.values()}
        return next(place for place in itertools.count(1) if place not in taken)
