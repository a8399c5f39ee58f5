"""The totes and open picks of every station."""

import heapq
import itertools
import math
from collections.abc import Iterable, Iterator

from rmfs_ros.messages.orders import Pick, StationWork
from rmfs_ros.messages.totes import ToteState
from rmfs_ros.orders.records import Tote
from rmfs_ros.warehouse.scenario import Scenario


class Workload:
    def __init__(self, scenario: Scenario) -> None:
        self._counts_items = scenario.settings.stations.capacity_unit == "items"
        self._free = {station.name: station.capacity for station in scenario.layout.stations}
        self._slots = dict(self._free)  # a tote takes at least one unit of capacity, so they suffice
        self._slots_taken: dict[str, set[int]] = {name: set() for name in self._free}
        self.finished: dict[str, dict[int, ToteState]] = {name: {} for name in self._free}  # still in their slots
        self._picks_at: dict[str, dict[int, Pick]] = {name: {} for name in self._free}
        self._full_totes: list[tuple[float, int]] = []
        self.totes: dict[int, Tote] = {}
        self.picks: dict[int, Pick] = {}
        self.closed: set[str] = set()
        self.changed: dict[str, None] = {}
        self.last_id = 0

    @property
    def stations(self) -> list[str]:
        return list(self._free)

    @property
    def next_handled_at(self) -> float:
        return self._full_totes[0][0] if self._full_totes else math.inf

    def free(self, station: str) -> int:
        return 0 if station in self.closed else max(0, self._free.get(station, 0))

    def size(self, units: int) -> int:
        return units if self._counts_items else 1

    def open_picks(self, station: str) -> int:
        return len(self._picks_at.get(station, ()))

    def station_of(self, pick: Pick) -> str:
        return self.totes[pick.tote].station

    def open_tote(self, order_id: str, station: str, units: int) -> Tote:
        self.last_id += 1
        tote = self.totes[self.last_id] = Tote(self.last_id, order_id, station, units)
        self._take_room(tote)
        return tote

    def finish_tote(self, tote: Tote) -> None:
        """It leaves once its last unit is handled."""
        heapq.heappush(self._full_totes, (tote.handled_at, tote.tote))

    def note_picked(self, tote: Tote, units: int) -> None:
        tote.picked += units
        self.changed[tote.station] = None
        if units:
            self.finished[tote.station].pop(tote.slot, None)

    def _take_room(self, tote: Tote) -> None:
        """The lowest empty slot, else that whose tote has been finished for longest."""
        taken, finished = self._slots_taken[tote.station], self.finished[tote.station]
        empty = (slot for slot in range(1, self._slots[tote.station] + 1) if slot not in finished)
        offers = itertools.chain(empty, finished, itertools.count(1))
        tote.slot = tote.slot or next(slot for slot in offers if slot not in taken)
        taken.add(tote.slot)
        self._free[tote.station] -= self.size(tote.units)

    def reopen(self, totes: Iterable[Tote], picks: Iterable[Pick]) -> None:
        for tote in totes:
            self.totes[tote.tote] = tote
            self._take_room(tote)
            if not tote.open_picks:
                self.finish_tote(tote)
        for stored in picks:
            pick = stored._replace(slot=self.totes[stored.tote].slot)
            self.picks[pick.pick_id] = self._picks_at[self.station_of(pick)][pick.pick_id] = pick

    def add_pick(self, tote: Tote, sku: str, quantity: int, pod: str) -> None:
        self.last_id += 1
        pick = Pick(self.last_id, tote.tote, tote.order_id, sku, quantity, pod, slot=tote.slot)
        self.picks[pick.pick_id] = self._picks_at[tote.station][pick.pick_id] = pick
        tote.open_picks += 1
        self.changed[tote.station] = None

    def reduce_pick(self, pick: Pick, units: int) -> None:
        """Takes units off a pick, which another pick of the same tote has taken over."""
        if units == pick.quantity:
            self.close_pick(pick, handled_at=0.0)
        else:
            rest = pick._replace(quantity=pick.quantity - units)
            self.picks[pick.pick_id] = self._picks_at[self.station_of(pick)][pick.pick_id] = rest

    def close_pick(self, pick: Pick, handled_at: float) -> None:
        tote = self.totes[pick.tote]
        del self.picks[pick.pick_id], self._picks_at[tote.station][pick.pick_id]
        tote.open_picks -= 1
        tote.handled_at = max(tote.handled_at, handled_at)
        self.changed[tote.station] = None
        if not tote.open_picks:
            self.finish_tote(tote)

    def shrink_tote(self, tote: Tote, units: int) -> None:
        self._free[tote.station] += self.size(tote.units) - self.size(tote.units - units)
        tote.units -= units

    def take_handled_totes(self, now: float) -> Iterator[Tote]:
        while self._full_totes and self._full_totes[0][0] <= now:
            tote = self.totes.pop(heapq.heappop(self._full_totes)[1])
            self._free[tote.station] += self.size(tote.units)
            self._slots_taken[tote.station].discard(tote.slot)
            self.changed[tote.station] = None
            yield tote

    def work(self, station: str) -> StationWork:
        return StationWork(station, self.free(station), tuple(self._picks_at[station].values()))
