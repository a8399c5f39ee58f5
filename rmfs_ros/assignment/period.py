"""One period's problem for the paper's three models, and a solution to it."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from rmfs_ros.assignment.backlog import OpenOrder
from rmfs_ros.assignment.snapshot import StationView, Stock
from rmfs_ros.messages.planning import Assignment


class Period(NamedTuple):
    """Where solutions tie, earlier `orders` tend to go first. `holders` gives the units by SKU and pod."""

    method: str
    stations: Sequence[StationView]
    orders: Sequence[OpenOrder]
    holders: Stock
    packing_free: int | None = None  # None: any number
    counts_orders: bool = False  # `free` is in totes rather than items
    tote_limit: int | None = None  # an order with more items is cut, whatever the method

    def may_leave_units(self, order: OpenOrder, size: int) -> bool:
        too_large = self.tote_limit is not None and size > self.tote_limit
        return self.method == "timesplit" or order.holds_place or too_large


class Costs(NamedTuple):
    """A solution's gain is the worth of the units it assigns, less the cost of the visits it adds. Both are integers.

    `visit(pod, station)` is positive, or None to bar that visit. `unit(order)` is the worth of each of its units.
    """

    visit: Callable[[str, str], int | None]
    unit: Callable[[OpenOrder], int]


class Solution(NamedTuple):
    """No solution gains more than `bound`."""

    assignments: tuple[Assignment, ...]
    gain: int
    bound: int

    @property
    def optimal(self) -> bool:
        return self.gain >= self.bound


class PaperObjective:
    """Objective (1), visits + W_u * unused capacity: a constant less the gain under `costs`."""

    def __init__(self, unused_weight: float = 2.0) -> None:
        self._unit, self._visit = Fraction(unused_weight).limit_denominator(1000).as_integer_ratio()
        self.costs = Costs(lambda pod, station: self._visit, lambda order: self._unit)

    def value(self, period: Period, solution: Solution) -> float:
        idle = sum(self._visit * len(station.pods) + self._unit * station.free for station in period.stations)
        return (idle - solution.gain) / self._visit

    def gap(self, period: Period, solution: Solution) -> float:
        if solution.optimal:
            return 0.0
        # Where capacity counts totes, (1) has no natural zero, so the gap is a share of the gain.
        scale = solution.bound if period.counts_orders else self.value(period, solution) * self._visit
        return (solution.bound - solution.gain) / max(scale, 1)
