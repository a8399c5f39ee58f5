"""A period without its symmetry: full stations and unfit orders are dropped, and equal orders are pooled."""

from dataclasses import dataclass, field
from enum import Enum

from rmfs_ros.assignment.backlog import Lines, OpenOrder
from rmfs_ros.assignment.period import Costs, Period
from rmfs_ros.assignment.snapshot import StationView


class Cut(Enum):
    NEVER = "all units go to one station"
    AMONG_STATIONS = "all units are assigned"
    OVER_TIME = "any of the units may be assigned"


@dataclass(eq=False, slots=True)
class Group:
    """Interchangeable copies, each belonging to the order at its position in `order_ids`.

    A unit that may be assigned by itself, with no bearing on packing or totes, is a copy of its own.
    """

    lines: Lines
    size: int
    worth: int  # of each unit
    cut: Cut
    needs_place: bool  # at packing, if it is cut
    order_ids: list[str] = field(default_factory=list)


class Room:
    """A station that can take work: up to `items` units in up to `totes` totes."""

    def __init__(self, station: StationView, items: int, period: Period, costs: Costs) -> None:
        self.name = station.name
        self.pods = station.pods
        self.items = items
        self.totes = station.free
        self._holders = period.holders
        self._visit_cost = costs.visit
        self._offers: dict[str, dict[str, int]] = {}
        self._at_hand: dict[str, list[str]] = {}

    def at_hand(self, sku: str) -> list[str]:
        """The station's own pods that hold the SKU."""
        if sku not in self._at_hand:
            holders = self._holders.get(sku, ())
            self._at_hand[sku] = [pod for pod in self.pods if pod in holders]
        return self._at_hand[sku]

    def offers(self, sku: str) -> dict[str, int]:
        """The other pods that could bring the SKU, with the cost of their visit."""
        if sku not in self._offers:
            costs = {pod: self._visit_cost(pod, self.name) for pod in self._holders.get(sku, ())}
            self._offers[sku] = {pod: cost for pod, cost in costs.items() if cost is not None and pod not in self.pods}
        return self._offers[sku]


class Problem:
    def __init__(self, period: Period, costs: Costs) -> None:
        self.holders = period.holders
        self.counts_orders = period.counts_orders
        sizes = [sum([units for _, units in order.lines]) for order in period.orders]
        largest = sorted(sizes, reverse=True) if period.counts_orders else []
        self.rooms = [
            Room(station, sum(largest[: station.free]) if period.counts_orders else station.free, period, costs)
            for station in period.stations
            if station.free > 0
        ]
        self.items = sum(room.items for room in self.rooms)
        self._totes = sum(room.totes for room in self.rooms)
        self._largest_room = max((room.items for room in self.rooms), default=0)
        unlimited = min(len(period.orders), self._totes)
        self.places = unlimited if period.packing_free is None else min(period.packing_free, unlimited)
        self._places_bind = self.places < unlimited
        self._groups: dict[tuple[Lines, int, Cut, bool], Group] = {}
        for order, size in zip(period.orders, sizes, strict=True):
            if period.may_leave_units(order, size):
                self._add(order, size, Cut.OVER_TIME, costs)
            elif size <= self.items:
                spreads = period.method == "split" and len(self.rooms) > 1
                self._add(order, size, Cut.AMONG_STATIONS if spreads else Cut.NEVER, costs)
        self.groups = [group for group in self._groups.values() if group.order_ids]

    def _add(self, order: OpenOrder, size: int, cut: Cut, costs: Costs) -> None:
        needs_place = self._places_bind and not order.holds_place
        if size == 1 or (needs_place and not self.places):
            cut = Cut.NEVER
        worth = costs.unit(order)
        if worth <= 0 or not size or (cut is Cut.NEVER and size > self._largest_room):
            return
        if cut is Cut.OVER_TIME and not needs_place and not self.counts_orders:
            for sku, units in order.lines:
                self._pool(((sku, 1),), 1, worth, Cut.NEVER, False, order.order_id, units)
        else:
            lines = tuple(sorted(order.lines))
            self._pool(lines, size, worth, cut, needs_place and cut is not Cut.NEVER, order.order_id, 1)

    def _pool(self, lines: Lines, size: int, worth: int, cut: Cut, needs_place: bool, order: str, copies: int) -> None:
        key = (lines, worth, cut, needs_place)
        group = self._groups.get(key)
        if group is None:
            group = self._groups[key] = Group(lines, size, worth, cut, needs_place)
        usable = self._totes if cut is Cut.OVER_TIME or self.counts_orders else self.items // size
        if len(group.order_ids) < usable:
            group.order_ids += [order] * min(copies, usable - len(group.order_ids))
