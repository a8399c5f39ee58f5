"""What the backlog could take from the pods that stations already want, and what a further pod would add."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rmfs_ros.assignment.backlog import Numbers, Rows
from rmfs_ros.assignment.snapshot import Snapshot, StationView
from rmfs_ros.assignment.urgency import Urgency

Mask = NDArray[np.bool_]

# A unit's worth is its SKU's demand to the power of minus this: a rare SKU's pod will not come by again.
RARITY = 0.5
# What is left of an order's worth to a pod, for each further SKU that the order lacks.
FURTHER_SKU = 0.4
# What is left of it if another station's pods could serve the whole order.
ELSEWHERE = 0.2


class Cover(NamedTuple):
    """What a supply leaves wanting."""

    short: Mask  # by line
    lacking: Numbers  # by row: its short lines
    served: Mask  # by line: it could be assigned with no new pod


class Outlook:
    """Of the open orders, `possible` are those that stock and packing allow, and `focus` the most urgent of these."""

    def __init__(self, snapshot: Snapshot, method: str, urgency: Urgency) -> None:
        self.snapshot, self.method, self.urgency = snapshot, method, urgency
        self.backlog = backlog = snapshot.backlog
        self.in_parts: Mask = backlog.is_open if method == "timesplit" else snapshot.must_be_cut()
        possible = backlog.is_open.copy()
        if snapshot.packing_free == 0:
            possible &= backlog.holds_place | ~self.in_parts
        if snapshot.unavailable:
            stock = backlog.by_sku({sku: sum(pods.values()) for sku, pods in snapshot.holders.items()})
            cover = self._cover(stock)
            possible &= backlog.sum_by_row(cover.served) > 0
        self.possible = possible
        self.top_level = float(urgency.level[possible].max(initial=0))
        self.focus: Mask = possible & (urgency.level == self.top_level)
        self._own: dict[str, Numbers] = {}
        self._covers: dict[str, Cover] = {}

    @cached_property
    def line_worth(self) -> Numbers:
        backlog = self.backlog
        rarity = np.maximum(backlog.demand_by_sku, 1) ** -RARITY
        return backlog.line_units * rarity[backlog.line_sku] * self.urgency.weight[backlog.line_row]

    @cached_property
    def worth(self) -> Numbers:
        return self.backlog.sum_by_row(self.line_worth)

    def own(self, station: StationView) -> Numbers:
        """By SKU, the units on the station's pods."""
        if station.name not in self._own:
            self._own[station.name] = self.backlog.by_sku(self.snapshot.supply(station.pods))
        return self._own[station.name]

    def alone(self, station: StationView) -> Cover:
        if station.name not in self._covers:
            self._covers[station.name] = self._cover(self.own(station))
        return self._covers[station.name]

    @cached_property
    def together(self) -> Cover:
        stations = [station for station in self.snapshot.stations if station.free or self.method == "timesplit"]
        pods = dict.fromkeys(pod for station in stations for pod in station.pods)
        return self._cover(self.backlog.by_sku(self.snapshot.supply(pods)))

    def cover(self, station: StationView) -> Cover:
        """By the pods that an order at this station may use."""
        return self.alone(station) if self.method == "integrated" else self.together

    def units_to_come(self, station: StationView) -> float:
        """Those that the station's pods could serve besides its picks. Stations with the same SKU share its units."""
        if not station.pods:
            return 0.0
        backlog = self.backlog
        units = backlog.sum_by_sku(backlog.line_units * (self.cover(station).served & self._lines_in_focus))
        return float(np.minimum(units / self._stations_with, self.own(station)).sum())

    def must_leave(self, station: StationView, pod: str) -> bool:
        """Whether picks that wait behind this pod are more urgent than anything it could still be given."""
        levels = self.urgency.level_under_way
        return any(pick.pod != pod and levels.get(pick.order_id, 0) > self.top_level for pick in station.picks)

    def riders(self, station: StationView, pod: str) -> Rows:
        """The orders that could use this pod and need no new one. Those that will hardly get the chance again lead."""
        backlog = self.backlog
        on_pod = backlog.by_sku(self.snapshot.contents.get(pod, {}))[backlog.line_sku] > 0
        uses = backlog.sum_by_row(on_pod & self.cover(station).served) > 0
        rows = np.flatnonzero(uses & self.focus)
        return self._ranked(rows, np.zeros(len(rows)))

    def sku_worth(self, station: StationView, cover: Cover) -> Numbers:
        """By SKU, the worth of the orders that it would bring within the station's reach, or nearer to it."""
        backlog = self.backlog
        of_order = self.worth * FURTHER_SKU ** np.maximum(cover.lacking - 1, 0) * self.fitting(station)
        by_line = np.where(self.in_parts[backlog.line_row], self.line_worth, of_order[backlog.line_row])
        if self.method == "integrated":
            for other in self.snapshot.stations:
                if other.pods and other is not station:
                    by_line = np.where(self.alone(other).served, by_line * ELSEWHERE, by_line)
        return backlog.sum_by_sku(by_line * (cover.short & self._lines_in_focus))

    def callers(self, station: StationView, cover: Cover, pod: str) -> Rows:
        """The orders that lack something on this pod, those that lack least else first."""
        backlog = self.backlog
        on_pod = backlog.by_sku(self.snapshot.contents[pod])[backlog.line_sku] > 0
        brought = backlog.sum_by_row(on_pod & cover.short)
        rows = np.flatnonzero((brought > 0) & self.focus & self.fitting(station))
        return self._ranked(rows, cover.lacking[rows] - brought[rows])

    def fitting(self, station: StationView) -> Mask:
        if self.snapshot.tote_limit is None:
            return self.backlog.is_open
        room = station.free if self.method == "integrated" else sum(other.free for other in self.snapshot.stations)
        return self.in_parts | (self.backlog.size <= room)

    def _ranked(self, rows: Rows, lacking: Numbers) -> Rows:
        """Of orders that go in parts, the nearly finished lead."""
        backlog = self.backlog
        whole, part = self.worth[rows] * FURTHER_SKU**lacking, self.urgency.weight[rows] / backlog.size[rows]
        merit = np.where(self.in_parts[rows], part, whole)
        return rows[np.lexsort((backlog.placed_at[rows], backlog.due_at[rows], -merit))]

    @cached_property
    def _lines_in_focus(self) -> Mask:
        return self.focus[self.backlog.line_row]

    @cached_property
    def _stations_with(self) -> Numbers:
        return np.maximum(np.sum([self.own(station) > 0 for station in self.snapshot.stations], axis=0), 1.0)

    def _cover(self, supply: Numbers) -> Cover:
        backlog = self.backlog
        in_parts, wanted = self.in_parts[backlog.line_row], backlog.line_units > 0
        short = wanted & (supply[backlog.line_sku] < np.where(in_parts, 1, backlog.line_units))
        lacking = backlog.sum_by_row(short)
        return Cover(short, lacking, wanted & ~short & (in_parts | (lacking == 0)[backlog.line_row]))
