"""The `lookahead` objective: keep a pod while the backlog can use it, and call the next one just in time."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import islice

import numpy as np

from rmfs_ros.assignment.backlog import OpenOrder
from rmfs_ros.assignment.outlook import Outlook
from rmfs_ros.assignment.period import Costs, Period
from rmfs_ros.assignment.sequential import demand
from rmfs_ros.assignment.snapshot import Decision, Rule, Snapshot, StationView
from rmfs_ros.assignment.solver import Budget, solve
from rmfs_ros.assignment.urgency import Urgency
from rmfs_ros.assignment.visit_costs import Trips, VisitCosts
from rmfs_ros.warehouse.scenario import Scenario

PICKS_AHEAD = 2  # a presented pod with fewer open picks is about to leave
RIDERS = 2  # orders that the solver chooses from for such a pod
PART = 4  # units in a tote of an order that goes in parts; a full station could not keep its pod
LEAD = 130.0  # seconds from calling a pod to picking from it, besides its travel time
SHORT_LEAD = 0.47  # the share of that at which a pod is called although no robot is free
HOPE = 0.5  # the share of what its pods could serve that a station counts on; some will find no room
TAKE_OVER = 300.0  # seconds by which another station must be busier before its work is taken over
OTHER_STATION = 10.0  # seconds against a new pod going elsewhere than to the station that called
SPARE_PLACES = 4  # packing places for each station that are kept from orders split over time
SKUS_TRIED, PODS_TRIED, CALLERS_TRIED, RIDERS_TRIED = 12, 3, 2, 40
DEAREST_VISIT = 100_000
SOLVER_SECONDS = 0.05  # these models have a few orders


class LookaheadRule:
    """Each decision is one small step. The planner asks again as soon as that is committed."""

    def __init__(self, scenario: Scenario, fallback: Rule, live: bool = False) -> None:
        settings = scenario.settings
        self._method = settings.method
        self._patience = settings.planner.patience
        self._budget = Budget(min(settings.planner.budget, SOLVER_SECONDS), wall_clock=live)
        self._handling = {station.name: station.handling_time for station in scenario.layout.stations}
        self._seconds_a_unit = 1 / sum(1 / seconds for seconds in self._handling.values())
        self._trips = Trips(scenario)
        self._fallback = fallback
        self._newest = -math.inf

    def __call__(self, snapshot: Snapshot) -> Decision:
        # A pick can lose its pod, or be left from a run under `sequential`.
        if covered := demand(snapshot):
            return Decision(covered)
        if not snapshot.backlog.is_open.any():
            return Decision()
        self._newest = max(self._newest, float(snapshot.backlog.placed_at.max()))
        urgency = Urgency(snapshot, self._newest, self._seconds_a_unit, self._patience)
        outlook = Outlook(snapshot, self._method_now(snapshot), urgency)
        decision = self._rush(outlook) or self._keep_pods(outlook) or self._call_pod(outlook)
        if decision is None and not any(station.picks for station in snapshot.stations):
            return self._fallback(snapshot)  # the short lists held nothing, and no pick will change the state
        return decision or Decision()

    def _method_now(self, snapshot: Snapshot) -> str:
        """The last packing places are not given to orders whose rest would stay in the backlog."""
        if snapshot.packing_free == 0:
            return "integrated"
        scarce = snapshot.packing_free is not None and snapshot.packing_free <= SPARE_PLACES * len(snapshot.stations)
        return "split" if scarce and self._method == "timesplit" else self._method

    def _rush(self, outlook: Outlook) -> Decision | None:
        """A few orders that stand above the rest go at once to wherever they are picked soonest."""
        snapshot, rows = outlook.snapshot, np.flatnonzero(outlook.focus)
        if not 0 < len(rows) <= len(snapshot.stations) or len(rows) == np.count_nonzero(outlook.possible):
            return None
        backlog = outlook.backlog
        order = backlog.orders[int(backlog.best(rows, np.zeros(len(backlog.size)), 1)[0])]
        ahead = {station.name: self._committed(station) for station in snapshot.stations}
        costs = VisitCosts(snapshot, self._trips, backlog.demand_by_sku, ahead)
        return self._place(outlook, snapshot.stations, order, lambda pod, at: costs.seconds(pod, at) + ahead[at])

    def _keep_pods(self, outlook: Outlook) -> Decision | None:
        """Gives further orders to a pod that is about to leave its station."""
        snapshot = outlook.snapshot
        for station in snapshot.stations:
            if not (station.free and station.pods):
                continue
            pod = snapshot.presented.get(station.name, station.pods[0])
            if not 0 < sum(pick.pod == pod for pick in station.picks) < PICKS_AHEAD or outlook.must_leave(station, pod):
                continue
            rows = outlook.riders(station, pod)
            if len(rows) and (decision := self._ride(outlook, station, pod, rows[:RIDERS_TRIED].tolist())):
                return decision
        return None

    def _ride(self, outlook: Outlook, station: StationView, pod: str, rows: list[int]) -> Decision | None:
        snapshot, orders = outlook.snapshot, outlook.backlog.orders
        stations = [station._replace(pods=(pod, *(other for other in station.pods if other != pod)))]
        if outlook.method != "integrated":
            stations += sorted((s for s in snapshot.stations if s.free and s is not station), key=lambda s: -s.free)
        fitting = (row for row in rows if outlook.in_parts[row] or _fits(snapshot, orders[row], stations))
        chosen = list(islice(fitting, RIDERS))
        if not chosen:
            return None
        if outlook.in_parts[chosen[0]]:
            stations = [_for_a_part(snapshot, station._replace(pods=(pod,)))]
            worth = {orders[row].order_id: len(chosen) - rank for rank, row in enumerate(chosen)}
        else:
            chosen = [row for row in chosen if not outlook.in_parts[row]]
            sizes = outlook.backlog.size
            worth = {orders[row].order_id: 1 + round(100 * outlook.worth[row] / sizes[row]) for row in chosen}
        costs = Costs(lambda pod, station: None, lambda order: worth[order.order_id])
        return self._solve(outlook, stations, [orders[row] for row in chosen], costs)

    def _call_pod(self, outlook: Outlook) -> Decision | None:
        """Brings a new pod to the station that will run out of work first, once that is near."""
        snapshot = outlook.snapshot
        share = 1.0 if snapshot.free_robots else SHORT_LEAD
        lead = {name: LEAD + seconds for name, seconds in self._trips.typical.items()}
        stations = [s for s in snapshot.stations if s.free and self._committed(s) < share * lead[s.name]]
        # A pod that is called again before it has gone would stay in front of the urgent picks.
        stations = [s for s in stations if not ((pod := snapshot.presented.get(s.name)) and outlook.must_leave(s, pod))]
        if not stations:
            return None
        ahead = {station.name: self._expected(outlook, station) for station in snapshot.stations}
        alone = outlook.method == "integrated"
        for station in sorted(stations, key=lambda station: ahead[station.name]):
            if ahead[station.name] >= share * lead[station.name]:
                continue
            decision = self._call_for(outlook, station, ahead, alone)
            # With nothing else to do, it takes over work that would wait long for another station's pods.
            margin = TAKE_OVER if station.picks or not snapshot.free_robots else lead[station.name]
            if not (decision or alone) and max(ahead.values()) > ahead[station.name] + margin:
                decision = self._call_for(outlook, station, ahead, alone=True)
            if decision:
                return decision
        return None

    def _call_for(
        self, outlook: Outlook, station: StationView, ahead: dict[str, float], alone: bool
    ) -> Decision | None:
        """The pod that is worth most for its cost names an order, and the solver finds that order's pods."""
        snapshot, backlog = outlook.snapshot, outlook.backlog
        cover = outlook.alone(station) if alone else outlook.together
        sku_worth = outlook.sku_worth(station, cover)
        names = list(backlog.sku_number)
        skus = [names[number] for number in np.argsort(-sku_worth, kind="stable")[:SKUS_TRIED] if sku_worth[number]]
        costs = VisitCosts(snapshot, self._trips, sku_worth, ahead)
        pods = dict.fromkeys(pod for sku in skus for pod in snapshot.holders.get(sku, ()) if pod not in station.pods)
        ranked = sorted(pods, key=lambda pod: -costs.worth(pod) / costs.seconds(pod, station.name))
        for pod in ranked[:PODS_TRIED]:
            top = costs.worth(pod)

            def cost(other: str, at: str, top: float = top) -> float:
                later = 0.0 if at == station.name else OTHER_STATION + max(ahead[at] - ahead[station.name], 0)
                # A pod that serves nothing else costs three times as much as one like the best.
                return (costs.seconds(other, at) + later) * 1.5 / (0.5 + costs.worth(other) / top)

            for row in outlook.callers(station, cover, pod)[:CALLERS_TRIED].tolist():
                if outlook.in_parts[row]:
                    stations = [_for_a_part(snapshot, station._replace(pods=()))]
                    decision = self._solve(outlook, stations, [backlog.orders[row]], _only(pod))
                else:
                    stations = [station, *(other for other in snapshot.stations if not alone and other is not station)]
                    decision = self._place(outlook, stations, backlog.orders[row], cost)
                if decision:
                    return decision
        return None

    def _place(
        self, outlook: Outlook, stations: Sequence[StationView], order: OpenOrder, cost: Callable[[str, str], float]
    ) -> Decision | None:
        """Assigns the order at the least cost, whatever that is."""
        costs = Costs(lambda pod, at: min(1 + round(cost(pod, at)), DEAREST_VISIT), lambda _: DEAREST_VISIT + 1)
        return self._solve(outlook, stations, [order], costs)

    def _solve(
        self, outlook: Outlook, stations: Sequence[StationView], orders: list[OpenOrder], costs: Costs
    ) -> Decision | None:
        snapshot = outlook.snapshot
        counts_orders = snapshot.tote_limit is None
        period = Period(
            outlook.method,
            stations,
            orders,
            snapshot.holders,
            snapshot.packing_free,
            counts_orders,
            snapshot.tote_limit,
        )
        solution = solve(period, costs, self._budget)
        if not solution.assignments:
            return None
        return Decision(solution.assignments, (solution.bound - solution.gain) / solution.bound)

    def _expected(self, outlook: Outlook, station: StationView) -> float:
        return self._committed(station) + HOPE * outlook.units_to_come(station) * self._handling[station.name]

    def _committed(self, station: StationView) -> float:
        return sum(pick.quantity for pick in station.picks) * self._handling[station.name]


def _only(pod: str) -> Costs:
    return Costs(lambda other, station: 1 if other == pod else None, lambda order: 2)


def _for_a_part(snapshot: Snapshot, station: StationView) -> StationView:
    return station if snapshot.tote_limit is None else station._replace(free=min(station.free, PART))


def _fits(snapshot: Snapshot, order: OpenOrder, stations: Sequence[StationView]) -> bool:
    """Whether the stations have room for the order, each line at the first one that has its SKU."""
    if snapshot.tote_limit is None:
        return True
    used: Counter[str] = Counter()
    for sku, units in order.lines:
        holders = snapshot.holders.get(sku, {})
        for station in stations:
            stock = sum(holders.get(pod, 0) for pod in station.pods)
            taken = min(units, stock, station.free - used[station.name])
            used[station.name] += taken
            units -= taken
            if not units:
                break
        else:
            return False
    return True
