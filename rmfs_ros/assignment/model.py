"""The paper's models for CP-SAT, in counts of equal orders and of units by SKU instead of one variable a line."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import TypeVar

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import IntVar, LinearExpr

from rmfs_ros.assignment.greedy import Placement, Take
from rmfs_ros.assignment.presolve import Cut, Group, Problem, Room

# CP-SAT's deterministic seconds run slower than real ones on these models.
DETERMINISTIC_PER_SECOND = 0.25

Candidates = Mapping[Group, Sequence[Room]]
Terms = list[tuple[IntVar, int]]
Key = TypeVar("Key")


def improve(
    problem: Problem, candidates: Candidates, known_gain: int, bound: int, seconds: float, wall_clock: bool
) -> tuple[list[Placement] | None, int]:
    """Look for a gain above `known_gain`. Returns the best such solution, if any, and the bound that is proven."""
    if not candidates:
        return None, known_gain
    model = _Model(problem, candidates)
    model.sat.add_linear_constraint(model.gain, known_gain + 1, bound)
    model.sat.maximize(model.gain)
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.num_workers = 1
    parameters.catch_sigint_signal = False
    # These models are small and presolved already, so the search should start at once, led by the LP.
    parameters.cp_model_presolve = False
    parameters.cp_model_probing_level = 0
    parameters.symmetry_level = 0
    parameters.linearization_level = 2
    parameters.cut_level = 0
    parameters.add_lp_constraints_lazily = False
    if wall_clock:
        parameters.max_time_in_seconds = seconds
    else:
        parameters.max_deterministic_time = seconds * DETERMINISTIC_PER_SECOND
    status = solver.solve(model.sat)
    if status == cp_model.INFEASIBLE:
        return None, known_gain
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, bound
    return model.placements(solver), min(bound, math.floor(solver.best_objective_bound + 1e-6))


def _sum(terms: Terms) -> LinearExpr:
    return LinearExpr.weighted_sum([variable for variable, _ in terms], [weight for _, weight in terms])


class _Model:
    """A copy is assigned whole to a station, or is cut. Under item capacity, all cut copies share a pool of units
    for each SKU, as it does not matter whose unit goes where. Under order capacity each has parts of its own.
    """

    def __init__(self, problem: Problem, candidates: Candidates) -> None:
        self.sat = cp_model.CpModel()
        self._problem = problem
        self._gain: Terms = []
        self._places: Terms = []
        self._totes: dict[Room, Terms] = defaultdict(list)
        # What a station must serve of a SKU: each variable with its units and its upper limit.
        self._load: dict[Room, dict[str, list[tuple[IntVar, int, int]]]] = defaultdict(lambda: defaultdict(list))
        self._whole: list[tuple[Group, Room, IntVar]] = []
        self._pooled: list[tuple[Group, IntVar, dict[str, LinearExpr]]] = []
        self._pool: dict[str, dict[Room, IntVar]] = {}
        self._parts: list[tuple[Group, dict[tuple[Room, str], IntVar]]] = []
        self._sources: dict[tuple[Room, str], list[tuple[str, LinearExpr | int]]] = defaultdict(list)
        self._scarce: dict[tuple[str, str], list[IntVar]] = defaultdict(list)
        self._demand: Counter[str] = Counter()
        for group, rooms in candidates.items():
            self._add_group(group, rooms)
        self._add_pool(candidates)
        for room in self._load:
            self._add_station(room)
        for (pod, sku), takes in self._scarce.items():
            self.sat.add(LinearExpr.sum(takes) <= problem.holders[sku][pod])
        if self._places:
            self.sat.add(_sum(self._places) <= problem.places)
        self.gain = _sum(self._gain)

    def _count(self, limit: int) -> IntVar:
        return self.sat.new_int_var(0, limit, "")

    def _add_group(self, group: Group, rooms: Sequence[Room]) -> None:
        copies, uses = len(group.order_ids), []
        for sku, units in group.lines:
            self._demand[sku] += units * copies
        if group.cut is Cut.NEVER or group.needs_place or self._problem.counts_orders:
            for room in rooms:
                if limit := min(copies, room.items // group.size, room.totes):
                    uses.append(whole := self._count(limit))
                    self._whole.append((group, room, whole))
                    self._gain.append((whole, group.worth * group.size))
                    self._totes[room].append((whole, 1))
                    for sku, units in group.lines:
                        self._load[room][sku].append((whole, units, limit))
        if group.cut is not Cut.NEVER:
            if self._problem.counts_orders:
                cut = [self._add_parts(group, rooms) for _ in range(copies)]
            else:
                cut = [self._add_pooled(group)]
            uses += cut
            self._places += [(count, 1) for count in cut if group.needs_place]
        if len(uses) > 1:
            self.sat.add(LinearExpr.sum(uses) <= copies)

    def _add_pooled(self, group: Group) -> IntVar:
        copies = len(group.order_ids)
        count = self._count(copies)
        amounts: dict[str, LinearExpr] = {sku: units * count for sku, units in group.lines}
        if group.cut is Cut.AMONG_STATIONS:
            self._gain.append((count, group.worth * group.size))
        else:
            for sku, units in group.lines:
                amounts[sku] = amount = self._count(min(units * copies, self._problem.items))
                self.sat.add(amount <= units * count)
                self._gain.append((amount, group.worth))
        self._pooled.append((group, count, amounts))
        return count

    def _add_pool(self, candidates: Candidates) -> None:
        amounts: dict[str, list[LinearExpr]] = defaultdict(list)
        rooms: dict[str, dict[Room, None]] = defaultdict(dict)
        for group, _, of_group in self._pooled:
            for sku, amount in of_group.items():
                amounts[sku].append(amount)
                rooms[sku].update(dict.fromkeys(candidates[group]))
        for sku in amounts:
            self._pool[sku] = {}
            for room in rooms[sku]:
                limit = min(room.items, self._demand[sku])
                self._pool[sku][room] = share = self._count(limit)
                self._load[room][sku].append((share, 1, limit))
            self.sat.add(LinearExpr.sum(list(self._pool[sku].values())) == LinearExpr.sum(amounts[sku]))

    def _add_parts(self, group: Group, rooms: Sequence[Room]) -> IntVar:
        is_cut, parts = self._count(1), {}
        for room in rooms:
            self._totes[room].append((tote := self._count(1), 1))
            for sku, units in group.lines:
                parts[room, sku] = part = self._count(units)
                self.sat.add(part <= units * tote)
                self._load[room][sku].append((part, 1, units))
                self._gain.append((part, group.worth))
        for sku, units in group.lines:
            assigned = LinearExpr.sum([parts[room, sku] for room in rooms])
            self.sat.add(assigned <= units * is_cut if group.cut is Cut.OVER_TIME else assigned == units * is_cut)
        self._parts.append((group, parts))
        return is_cut

    def _add_station(self, room: Room) -> None:
        problem, load = self._problem, self._load[room]
        if problem.counts_orders:
            self.sat.add(_sum(self._totes[room]) <= room.totes)
        else:
            self.sat.add(_sum([(count, units) for terms in load.values() for count, units, _ in terms]) <= room.items)
        # A pod with this many units cannot run out in this period.
        plenty = {sku: min(self._demand[sku], problem.items) for sku in load}
        ample_at_hand = {
            sku: [pod for pod in room.at_hand(sku) if problem.holders[sku][pod] >= plenty[sku]] for sku in load
        }
        needed = {sku: units for sku, units in plenty.items() if not ample_at_hand[sku]}
        visits: dict[str, IntVar] = {}
        for pod, cost in _undominated_offers(room, needed, problem).items():
            visits[pod] = self._count(1)
            self._gain.append((visits[pod], -cost))
        for sku, terms in load.items():
            if sku in needed:
                self._add_cover(room, sku, terms, plenty[sku], visits)
            else:
                self._sources[room, sku].append((ample_at_hand[sku][0], plenty[sku]))

    def _add_cover(
        self, room: Room, sku: str, terms: list[tuple[IntVar, int, int]], plenty: int, visits: dict[str, IntVar]
    ) -> None:
        """Constraint (5), with quantities."""
        most = min(plenty, room.items, sum(units * limit for _, units, limit in terms))
        sources, brought = self._sources[room, sku], [pod for pod in room.offers(sku) if pod in visits]
        for pod in (*room.at_hand(sku), *brought):
            stock = self._problem.holders[sku][pod]
            if stock >= plenty:
                sources.append((pod, most * visits[pod]))
                continue
            take = self._count(min(stock, most))
            if pod in visits:
                self.sat.add(take <= min(stock, most) * visits[pod])
            self._scarce[pod, sku].append(take)
            sources.append((pod, take))
        load = _sum([(count, units) for count, units, _ in terms])
        self.sat.add(load <= LinearExpr.sum([units for _, units in sources]))
        if not room.at_hand(sku) and len(terms) > 1:  # implied, but it tightens the relaxation
            comes = LinearExpr.sum([visits[pod] for pod in brought])
            for count, units, limit in terms:
                if units * limit < most:
                    self.sat.add(count <= limit * comes)

    def placements(self, solver: cp_model.CpSolver) -> list[Placement]:
        supply = {key: {pod: solver.value(units) for pod, units in pods} for key, pods in self._sources.items()}

        def serve(room: Room, sku: str, wanted: int) -> list[Take]:
            return [Take(room, pod, sku, units) for pod, units in _draw(supply[room, sku], wanted)]

        placements = []
        for group, room, count in self._whole:
            for _ in range(solver.value(count)):
                placements.append(Placement(group, [take for line in group.lines for take in serve(room, *line)]))
        for group, parts in self._parts:
            takes = [take for (room, sku), part in parts.items() for take in serve(room, sku, solver.value(part))]
            placements.append(Placement(group, takes))
        pool = {sku: {room: solver.value(share) for room, share in rooms.items()} for sku, rooms in self._pool.items()}
        for group, count, amounts in self._pooled:
            left = {sku: solver.value(amount) for sku, amount in amounts.items()}
            for _ in range(solver.value(count)):
                takes = []
                for sku, units in group.lines:
                    # Stations that the order already uses come first, for fewer totes.
                    first = [take.room for take in takes if take.room in pool[sku]]
                    for room, share in _draw(pool[sku], min(units, left[sku]), first):
                        takes += serve(room, sku, share)
                        left[sku] -= share
                placements.append(Placement(group, takes))
        return [placement for placement in placements if placement.takes]


def _draw(stock: dict[Key, int], wanted: int, first: Sequence[Key] = ()) -> list[tuple[Key, int]]:
    drawn = []
    for key in (*first, *stock):
        if units := min(wanted, stock[key]):
            stock[key] -= units
            wanted -= units
            drawn.append((key, units))
    return drawn


def _undominated_offers(room: Room, needed: Mapping[str, int], problem: Problem) -> dict[str, int]:
    """Drops each pod for which another, no dearer, holds plenty of all that it could bring."""
    brings: dict[str, list[str]] = defaultdict(list)
    costs: dict[str, int] = {}
    for sku in needed:
        costs.update(room.offers(sku))
        for pod in room.offers(sku):
            brings[pod].append(sku)
    kept: dict[str, int] = {}
    kept_with_plenty: dict[str, set[str]] = {sku: set() for sku in needed}
    for pod in sorted(brings, key=lambda pod: (costs[pod], -len(brings[pod]))):
        if not set.intersection(*(kept_with_plenty[sku] for sku in brings[pod])):
            kept[pod] = costs[pod]
            for sku in brings[pod]:
                if problem.holders[sku][pod] >= needed[sku]:
                    kept_with_plenty[sku].add(pod)
    return kept
