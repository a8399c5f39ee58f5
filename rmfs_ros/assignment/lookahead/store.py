"""Keeps the plan's tables between periods, and translates between their rows and the warehouse's names."""

from collections.abc import Iterable, Mapping

import numpy as np

from rmfs_ros.assignment.backlog import Lines, OpenOrder
from rmfs_ros.assignment.lookahead.compiled import forget
from rmfs_ros.assignment.lookahead.parameters import Parameters
from rmfs_ros.assignment.lookahead.tables import NO_LIMIT, empty_plan, grown, with_room_for
from rmfs_ros.assignment.lookahead.trips import Trips
from rmfs_ros.assignment.snapshot import Snapshot
from rmfs_ros.warehouse.scenario import Scenario

PICKS_A_LINE = 4  # room for so many; the tables' spare half takes the few lines that need more


class PlanStore:
    def __init__(self, scenario: Scenario, trips: Trips, parameters: Parameters) -> None:
        settings, stations = scenario.settings, scenario.layout.stations
        self.plan = plan = with_room_for(empty_plan(len(stations), parameters, settings.seed), 0)
        state, places = plan.state[0], settings.stations.packing_capacity
        state["trip"], state["back"] = trips.typical, parameters.parking * trips.typical
        state["across"], state["over_time"] = settings.method != "integrated", settings.method == "timesplit"
        state["counts_orders"] = settings.stations.capacity_unit == "orders"
        state["places"] = plan.stations["capacity"][-1] = min(places or NO_LIMIT, NO_LIMIT)
        plan.stations["unit"][:-1] = [station.handling_time for station in stations]
        plan.stations["line"][:-1] = [station.line_time for station in stations]
        state["room"] = parameters.split_room if settings.method == "split" else parameters.room
        plan.stations["room_price"] = state["room"] / sum(station.capacity for station in stations)
        plan.stations["room_price"][-1] = parameters.packing / places if places else 0.0
        self.stations = {station.name: number for number, station in enumerate(stations)}
        self.pod_names = [""]
        self.line_skus = [""]
        self.line_count = 0
        self._trips = trips
        self._pods: dict[str, int] = {}
        self.skus: dict[str, int] = {}
        self._holdings: dict[tuple[str, str], int] = {}
        self._stock = [0]  # by holding, the unreserved units
        self._lines_of: dict[int, tuple[list[int], int]] = {}  # by portion, its lines and the picks that they may take
        self._picks = 0
        self._spare_portions: list[int] = []
        self._spare_lines: list[int] = []

    def pod(self, name: str, snapshot: Snapshot) -> int:
        if name not in self._pods:
            number = self._pods[name] = len(self.pod_names)
            self.pod_names.append(name)
            self.plan = grown(self.plan, "pods trips", number + 1)
            self.plan.trips[number] = self._trips.seconds(name, snapshot.pods.get(name))
        return self._pods[name]

    def follow_pods_and_stock(self, snapshot: Snapshot) -> None:
        for name in snapshot.news.pods:
            if name in self._pods:
                self.plan.trips[self._pods[name]] = self._trips.seconds(name, snapshot.pods.get(name))
        for pod, sku in self._holdings.copy() if snapshot.news.whole else ():
            self._set_stock(pod, sku, snapshot)
        for pod, sku in snapshot.news.slots:
            if sku in self.skus:
                self._set_stock(pod, sku, snapshot)

    def add_portion(self, order: OpenOrder, lines: Lines, snapshot: Snapshot, reserved: bool = False) -> int:
        """A portion with no lines stands for committed work."""
        first, numbers, picks = 0, [], 0
        for sku, units in lines:
            if not self._spare_lines:
                self._spare_lines.append(len(self.line_skus))
                self.line_skus.append("")
                self.plan = grown(self.plan, "lines", len(self.line_skus))
            number, head = self._spare_lines.pop(), self._sku(sku, snapshot)
            self.line_skus[number], self.plan.lines[number] = sku, (head, units, first, 0, 0)
            first = number
            numbers.append(number)
            picks += min(units, max(len(snapshot.holders.get(sku, ())), PICKS_A_LINE))
        if not self._spare_portions:
            self._spare_portions.append(len(self._lines_of) + 1)
            self.plan = grown(self.plan, "portions", len(self._lines_of) + 2)
            self.plan.state["top_portion"] = len(self._lines_of) + 2
        portion, units = self._spare_portions.pop(), sum(units for _, units in lines)
        terms = (order.placed_at, order.due_at, 0.0, order.priority, len(order.lines) + 1, 0.0)
        flags = (True, False, False, not lines, order.holds_place, reserved, False)
        self.plan.portions[portion] = (*terms, first, 0, 0, 0, units, 0, *flags)
        self._lines_of[portion] = (numbers, picks)
        self.line_count += len(numbers)
        self._picks += picks
        return portion

    def drop_portions(self, portions: Iterable[int]) -> None:
        if portions := list(portions):
            forget(self.plan, np.array(portions, np.int64))
        for portion in portions:
            lines, picks = self._lines_of.pop(portion)
            self._spare_lines += lines
            self._spare_portions.append(portion)
            self.line_count -= len(lines)
            self._picks -= picks
        if portions and not self._lines_of:
            self._spare_portions, self.plan.state["top_portion"] = [], 1

    def make_room(self, committed_picks: int) -> None:
        self.plan = with_room_for(self.plan, self._picks + committed_picks + 32 * len(self.stations))

    def _sku(self, sku: str, snapshot: Snapshot) -> int:
        if sku not in self.skus:
            self.skus[sku] = self._add_holding()
            holders: Mapping[str, int] = snapshot.holders.get(sku, {})
            for pod in holders:
                self._set_stock(pod, sku, snapshot)
        return self.skus[sku]

    def _set_stock(self, pod: str, sku: str, snapshot: Snapshot) -> None:
        units = min(snapshot.holders.get(sku, {}).get(pod, 0), NO_LIMIT)
        if holding := self._holdings.get((pod, sku)):
            self.plan.holdings["free"][holding] += units - self._stock[holding]
        else:
            number = self.pod(pod, snapshot)
            holding = self._holdings[pod, sku] = self._add_holding()
            following = self.plan.holdings["next"]
            self.plan.holdings[holding] = (number, units, following[self.skus[sku]], 0, self.skus[sku])
            following[self.skus[sku]] = holding
        self._stock[holding] = units

    def _add_holding(self) -> int:
        self._stock.append(0)
        self.plan = grown(self.plan, "holdings", len(self._stock))
        return len(self._stock) - 1
