"""The totes and open picks of every station."""

import heapq
import math
from collections.abc import Iterable, Iterator

from rmfs_ros.messages.orders import Pick, StationWork
from rmfs_ros.orders.records import Tote
from rmfs_ros.warehouse.scenario import Scenario


class Workload:
    def __init__(self, scenario: Scenario) -> None:
        self._counts_items = scenario.settings.stations.capacity_unit == "items"
        self._free = {station.name: station.capacity for station in scenario.layout.stations}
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

    def station_of(self, pick: Pick) -> str:
        return self.totes[pick.tote].station

    def open_tote(self, order_id: str, station: str, units: int) -> Tote:
        self.last_id += 1
        tote = self.totes[self.last_id] = Tote(self.last_id, order_id, station, units)
        self._free[station] -= self.size(units)
        return tote

    def reopen(self, totes: Iterable[Tote], picks: Iterable[Pick]) -> None:
        for tote in totes:
            self.totes[tote.tote] = tote
            self._free[tote.station] -= self.size(tote.units)
            if not tote.open_picks:
                heapq.heappush(self._full_totes, (tote.handled_at, tote.tote))
        for pick in picks:
            self.picks[pick.pick_id] = self._picks_at[self.station_of(pick)][pick.pick_id] = pick

    def add_pick(self, tote: Tote, sku: str, quantity: int, pod: str) -> None:
        self.last_id += 1
        pick = Pick(self.last_id, tote.tote, tote.order_id, sku, quantity, pod)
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
            heapq.heappush(self._full_totes, (tote.handled_at, tote.tote))

    def shrink_tote(self, tote: Tote, units: int) -> None:
        self._free[tote.station] += self.size(tote.units) - self.size(tote.units - units)
        tote.units -= units

    def take_handled_totes(self, now: float) -> Iterator[Tote]:
        while self._full_totes and self._full_totes[0][0] <= now:
            tote = self.totes.pop(heapq.heappop(self._full_totes)[1])
            self._free[tote.station] += self.size(tote.units)
            self.changed[tote.station] = None
            yield tote

    def work(self, station: str) -> StationWork:
        return StationWork(station, self.free(station), tuple(self._picks_at[station].values()))
