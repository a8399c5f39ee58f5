"""The pickers: which pick is next at each station, and when a pod may leave."""

import math
from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from rmfs_ros.controller import Controller, Handler, Message, Send, Service
from rmfs_ros.journal import NO_JOURNAL, Journal, Record
from rmfs_ros.messages.operations import ConfirmPick
from rmfs_ros.messages.orders import Pick, StationWork
from rmfs_ros.messages.replies import Code, Reply
from rmfs_ros.messages.stations import PickDone, StationQueue, StationState
from rmfs_ros.warehouse.layout import Station
from rmfs_ros.warehouse.scenario import Scenario


@dataclass(slots=True)
class _Desk:
    station: Station
    picks: tuple[Pick, ...] | None = None
    queue: StationQueue | None = None
    released: int = 0
    current: Pick | None = None
    started_at: float = 0.0
    free_at: float = 0.0
    busy_s: float = 0.0
    wake_at: float = math.inf
    unconfirmed: dict[int, PickDone] = field(default_factory=dict)
    overdue: set[int] = field(default_factory=set)  # unconfirmed for long enough to be repeated
    recent: deque[int] = field(default_factory=lambda: deque(maxlen=100))

    def waiting(self) -> list[Pick]:
        """The picks that can be done now."""
        if not (self.queue and self.queue.pod) or self.queue.presentation == self.released:
            return []
        return [
            pick for pick in self.picks or () if pick.pod == self.queue.pod and pick.pick_id not in self.unconfirmed
        ]

    def record(self) -> Record:
        return {
            **{name: getattr(self, name) for name in ("released", "started_at", "free_at", "busy_s")},
            "recent": list(self.recent),
            "unconfirmed": [done._asdict() for done in self.unconfirmed.values()],
        }

    def restore(self, record: Record) -> None:
        self.released, self.started_at = record["released"], record["started_at"]
        self.free_at, self.busy_s = record["free_at"], record["busy_s"]
        self.recent.extend(record["recent"])
        self.unconfirmed = {done["pick_id"]: PickDone(**done) for done in record["unconfirmed"]}
        self.overdue = set(self.unconfirmed)

    def state(self) -> StationState:
        return StationState(self.station.name, self.released, self.current.pick_id if self.current else 0, self.busy_s)


class Picking(Controller):
    """A pod is released only when the order manager lists no more picks from it, so none can get lost."""

    def __init__(self, scenario: Scenario, send: Send, journal: Journal = NO_JOURNAL) -> None:
        super().__init__(send)
        self._desks = {station.name: _Desk(station) for station in scenario.stations_in_use}
        self._journal = journal
        for name, record in journal.load("pickers").items():
            if name in self._desks:
                self._desks[name].restore(record)
        self._human = (scenario.settings.stations.pickers or ("human" if scenario.hardware else "")) == "human"

    def handlers(self) -> Mapping[type, Handler]:
        return {StationWork: self._on_work, StationQueue: self._on_queue}

    def services(self) -> Mapping[type, Service]:
        return {ConfirmPick: self.confirm}

    def confirm(self, request: ConfirmPick, now: float) -> Reply:
        desk = self._desks.get(request.station)
        if desk is None:
            return Reply(Code.NOT_FOUND, f"there is no station {request.station!r}")
        if not self._human:
            return Reply(Code.CONFLICT, "the pickers are simulated; set stations.pickers to human")
        if request.pick_id in desk.recent or request.pick_id in desk.unconfirmed:
            return Reply(Code.UNCHANGED, "this pick is confirmed already")
        pick = next((pick for pick in desk.waiting() if pick.pick_id == request.pick_id), None)
        if pick is None:
            return Reply(Code.NOT_FOUND, f"pick {request.pick_id} is not open on a pod at {request.station}")
        if request.scanned and request.scanned.strip() != pick.sku:
            return Reply(Code.CONFLICT, f"wrong item: scanned {request.scanned!r}, the pick is {pick.sku!r}")
        if not 0 <= request.quantity <= pick.quantity:
            return Reply(Code.INVALID, f"the quantity must be 0 to {pick.quantity}, not {request.quantity}")
        self._finish(desk, pick._replace(quantity=request.quantity), now)
        self._advance(desk, now)
        self._publish(desk)
        return Reply()

    def wake(self, now: float) -> None:
        for desk in self._desks.values():
            if desk.wake_at <= now:
                self._advance(desk, now)
        self._set_alarm()

    def standing(self, now: float) -> Iterator[Message]:
        for desk in self._desks.values():
            yield desk.state()
            desk.overdue = set(desk.unconfirmed)
            yield from desk.unconfirmed.values()

    def _on_work(self, work: StationWork, now: float) -> None:
        desk = self._desks[work.station]
        desk.picks = work.picks
        listed = {pick.pick_id for pick in work.picks}
        for pick_id in [pick_id for pick_id in desk.unconfirmed if pick_id not in listed]:
            done = desk.unconfirmed.pop(pick_id)
            if pick_id in desk.overdue:  # an order manager that was down may have withdrawn it, unheard
                self.send(done)
        if desk.current and desk.current.pick_id not in listed:
            desk.current = None
        self._advance(desk, now)
        self._set_alarm()

    def _on_queue(self, queue: StationQueue, now: float) -> None:
        desk = self._desks[queue.station]
        desk.queue = queue
        if desk.current and desk.current.pod != queue.pod:
            desk.current = None
        self._advance(desk, now)
        self._set_alarm()

    def _publish(self, desk: _Desk) -> None:
        if self._journal.durable:
            self._journal.put("pickers", desk.station.name, desk.record())
        self.send(desk.state())

    def _set_alarm(self) -> None:
        self.wake_at = min(desk.wake_at for desk in self._desks.values())

    def _advance(self, desk: _Desk, now: float) -> None:
        desk.wake_at = math.inf
        queue = desk.queue
        if desk.picks is None or queue is None or not queue.pod or queue.presentation == desk.released:
            return
        before = desk.state()
        if desk.current and not self._human and now >= _out_of_pod_at(desk, desk.current):
            self._finish(desk, desk.current, desk.started_at + desk.current.quantity * desk.station.handling_time)
        if not desk.current:
            waiting = [] if queue.leaving else desk.waiting()
            start = max(desk.free_at, queue.presented_at)
            if waiting and now >= start:
                desk.current, desk.started_at = waiting[0], now
            elif waiting:
                desk.wake_at = start
            elif not desk.unconfirmed:
                desk.released = queue.presentation
        if desk.current and not self._human:
            desk.wake_at = _out_of_pod_at(desk, desk.current)
        if desk.state() != before:
            self._publish(desk)

    def _finish(self, desk: _Desk, pick: Pick, handled_at: float) -> None:
        desk.current, desk.free_at = None, handled_at
        desk.busy_s += handled_at - desk.started_at
        desk.recent.append(pick.pick_id)
        done = PickDone(
            pick.pick_id,
            desk.station.name,
            pick.pod,
            pick.order_id,
            pick.sku,
            pick.quantity,
            desk.started_at,
            desk.free_at,
        )
        desk.unconfirmed[pick.pick_id] = done
        self.send(done)


def _out_of_pod_at(desk: _Desk, pick: Pick) -> float:
    return desk.started_at + (pick.quantity - 1) * desk.station.handling_time + desk.station.pick_time
