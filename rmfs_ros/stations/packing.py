"""The packing shelf, where the totes of a split order wait for each other."""

import itertools
import math
from collections.abc import Iterator, Mapping

from rmfs_ros.controller import Controller, Handler, Message, Send
from rmfs_ros.journal import NO_JOURNAL, Journal
from rmfs_ros.messages.backlog_feed import BacklogFeed
from rmfs_ros.messages.orders import BacklogUpdate, OrderState, OrderStatus
from rmfs_ros.messages.stations import PackingBox, PackingShelf
from rmfs_ros.warehouse.scenario import Scenario

TIME_TO_PACK = 300.0  # seconds for which a complete order keeps its place, unless the shelf is full


class Packing(Controller):
    """A split order gets the lowest free place with its first tote. It shows once as complete, and is then gone."""

    def __init__(self, scenario: Scenario, send: Send, journal: Journal = NO_JOURNAL) -> None:
        super().__init__(send)
        self._feed = BacklogFeed("packing", send)
        self._places = scenario.settings.stations.packing_capacity or math.inf
        self._used_at: dict[int, float] = {}
        self._journal = journal
        stored = journal.load("controllers").get("packing", {})
        self._boxes = {box["order_id"]: PackingBox(**box) for box in stored.get("boxes", ())}
        self._packed: int = stored.get("packed", 0)

    def handlers(self) -> Mapping[type, Handler]:
        return {BacklogUpdate: self._on_backlog}

    def standing(self, now: float) -> Iterator[Message]:
        yield self._shelf()

    def _on_backlog(self, update: BacklogUpdate, now: float) -> None:
        if not self._feed.accept(update):
            return
        split = {order.order_id: order for order in update.orders if order.split and order.totes_done}
        if update.whole:
            self._boxes = {order_id: box for order_id, box in self._boxes.items() if order_id in split}
        if sum(self._shelve(order, now) for order in split.values()):
            self.send(self._shelf())
            if self._journal.durable:
                boxes = [box._asdict() for box in self._boxes.values() if not box.complete]
                self._journal.put("controllers", "packing", {"boxes": boxes, "packed": self._packed})
        for order in split.values():
            if order.status == OrderStatus.COMPLETED:
                del self._boxes[order.order_id]

    def _shelve(self, order: OrderState, now: float) -> bool:
        """Whether the shelf changed."""
        before = self._boxes.get(order.order_id)
        if order.status == OrderStatus.CANCELLED:
            return self._boxes.pop(order.order_id, None) is not None
        complete = order.status == OrderStatus.COMPLETED
        self._packed += complete
        place = before.place if before else self._free_place(now)
        self._used_at[place] = now
        self._boxes[order.order_id] = PackingBox(order.order_id, place, order.totes, order.totes_done, complete)
        return self._boxes[order.order_id] != before

    def _free_place(self, now: float) -> int:
        taken = {box.place for box in self._boxes.values()}
        unpacked = {place for place, used_at in self._used_at.items() if now - used_at < TIME_TO_PACK} - taken
        place = next(place for place in itertools.count(1) if place not in taken and place not in unpacked)
        return min(unpacked, key=self._used_at.__getitem__) if unpacked and place > self._places else place

    def _shelf(self) -> PackingShelf:
        return PackingShelf(tuple(self._boxes.values()), self._packed)
