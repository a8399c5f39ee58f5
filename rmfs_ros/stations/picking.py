"""The pickers: which pick is next at each station, and when a pod may leave."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from rmfs_ros.controller import Controller, Handler, Message, Send
from rmfs_ros.messages.orders import Pick, StationWork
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

    def state(self) -> StationState:
        return StationState(self.station.name, self.released, self.current.pick_id if self.current else 0, self.busy_s)


class Picking(Controller):
    """A pod is released only when the order manager lists no more picks from it, so none can get lost."""

    def __init__(self, scenario: Scenario, send: Send) -> None:
        super().__init__(send)
        self._desks = {station.name: _Desk(station) for station in scenario.layout.stations}

    def handlers(self) -> Mapping[type, Handler]:
        return {StationWork: self._on_work, StationQueue: self._on_queue}

    def wake(self, now: float) -> None:
        for desk in self._desks.values():
            if desk.wake_at <= now:
                self._advance(desk, now)
        self._set_alarm()

    def standing(self, now: float) -> Iterator[Message]:
        for desk in self._desks.values():
            yield desk.state()
            yield from desk.unconfirmed.values()

    def _on_work(self, work: StationWork, now: float) -> None:
        desk = self._desks[work.station]
        desk.picks = work.picks
        listed = {pick.pick_id for pick in work.picks}
        desk.unconfirmed = {pick_id: done for pick_id, done in desk.unconfirmed.items() if pick_id in listed}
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

    def _set_alarm(self) -> None:
        self.wake_at = min(desk.wake_at for desk in self._desks.values())

    def _advance(self, desk: _Desk, now: float) -> None:
        desk.wake_at = math.inf
        queue = desk.queue
        if desk.picks is None or queue is None or not queue.pod or queue.presentation == desk.released:
            return
        before = desk.state()
        if desk.current and now >= _out_of_pod_at(desk, desk.current):
            self._finish(desk, desk.current)
        if not desk.current:
            waiting = [pick for pick in desk.picks if pick.pod == queue.pod and pick.pick_id not in desk.unconfirmed]
            start = max(desk.free_at, queue.presented_at)
            if waiting and now >= start:
                desk.current, desk.started_at = waiting[0], now
            elif waiting:
                desk.wake_at = start
            elif not desk.unconfirmed:
                desk.released = queue.presentation
        if desk.current:
            desk.wake_at = _out_of_pod_at(desk, desk.current)
        if desk.state() != before:
            self.send(desk.state())

    def _finish(self, desk: _Desk, pick: Pick) -> None:
        duration = pick.quantity * desk.station.handling_time
        desk.current, desk.free_at = None, desk.started_at + duration
        desk.busy_s += duration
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
