"""A quick, valid solution: the solver's starting point, and the answer when it meets the bound or time runs out."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from rmfs_ros.assignment.presolve import Cut, Group, Problem, Room

# These keep a long backlog and many stations from eating the budget.
_PLANS_FOR_A_MOVE = 400
_ROOMS_FOR_A_NEW_POD = 2


class Take(NamedTuple):
    room: Room
    pod: str
    sku: str
    units: int


class Placement(NamedTuple):
    """One copy of a group, and where its units come from."""

    group: Group
    takes: Sequence[Take]


class _Move(NamedTuple):
    merit: tuple[float, int]  # the gain for each unit, and then the units
    gain: int
    placement: Placement


class _Option(NamedTuple):
    """Stations that a copy may use together, with their free items and the SKUs on their pods."""

    rooms: tuple[Room, ...]
    items: int
    skus: set[str]


def greedy(problem: Problem) -> tuple[list[Placement], int]:
    """Repeatedly place the copy that gains most for each item of capacity. Returns the placements and their gain."""
    draft = _Draft(problem)
    placements, gain = [], 0
    while move := draft.best_move():
        draft.apply(move.placement)
        placements.append(move.placement)
        gain += move.gain
    return (placements, gain) if gain > 0 else ([], 0)


class _Draft:
    def __init__(self, problem: Problem) -> None:
        self._holders = problem.holders
        self._counts_orders = problem.counts_orders
        self._places = problem.places
        self._copies = {group: len(group.order_ids) for group in problem.groups}
        self._groups = sorted(problem.groups, key=lambda group: (-group.worth, -group.size))
        self._items = {room: room.items for room in problem.rooms}
        self._totes = {room: room.totes for room in problem.rooms}
        self._added: dict[Room, list[str]] = {room: [] for room in problem.rooms}
        self._skus = {group: {sku for sku, _ in group.lines} for group in problem.groups}
        self._wanted = {sku: problem.holders.get(sku, {}) for group in problem.groups for sku, _ in group.lines}
        self._skus_at = {room: self._skus_on(room.pods) for room in problem.rooms}
        self._taken: Counter[tuple[str, str]] = Counter()
        self._known: dict[tuple[Room, ...], dict[Group, _Move | None]] = {}

    def best_move(self) -> _Move | None:
        rooms = tuple(room for room, items in self._items.items() if items and self._totes[room])
        if not rooms:
            return None
        options = [_Option((room,), self._items[room], self._skus_at[room]) for room in rooms]
        joined = _Option(rooms, sum(option.items for option in options), set().union(*(o.skus for o in options)))
        groups = [group for group in self._groups if self._copies[group]]
        at_hand = [group for group in groups if group.cut is Cut.OVER_TIME or self._skus[group] <= joined.skus]
        best = self._best_of(at_hand, options, joined, None, at_hand_only=True)
        if best and best.merit[0] >= groups[0].worth:
            return best
        groups = [group for group in groups if group.cut is Cut.OVER_TIME or group.size <= joined.items]
        if len(groups) * len(rooms) > _PLANS_FOR_A_MOVE:
            ranked = sorted(groups, key=lambda group: len(self._skus[group] - joined.skus) / group.size - group.worth)
            likely = set(ranked[: _PLANS_FOR_A_MOVE // len(rooms) + 1])
            if move := self._best_of([group for group in groups if group in likely], options, joined, best):
                return move
        return self._best_of(groups, options, joined, best)

    def _best_of(
        self,
        groups: list[Group],
        options: list[_Option],
        joined: _Option,
        best: _Move | None,
        at_hand_only: bool = False,
    ) -> _Move | None:
        spread = [*options, joined] if len(options) > 1 else options
        for group in groups:
            if best and best.merit >= (group.worth, group.size):
                break  # no later group can do better
            may_cut = group.cut is not Cut.NEVER and (self._places > 0 or not group.needs_place)
            partial = may_cut and group.cut is Cut.OVER_TIME
            for rooms, items, skus in spread if may_cut and not partial else options:
                if partial or (group.size <= items and (not at_hand_only or self._skus[group] <= skus)):
                    known = self._known.setdefault(rooms, {})
                    if group not in known:
                        known[group] = self._plan(group, rooms, partial)
                    move = known[group]
                    if move and (best is None or move.merit > best.merit):
                        best = move
        return best

    def _skus_on(self, pods: Sequence[str]) -> set[str]:
        return {sku for sku, holders in self._wanted.items() if not holders.keys().isdisjoint(pods)}

    def apply(self, placement: Placement) -> None:
        group, takes = placement
        rooms = {take.room for take in takes}
        self._copies[group] -= 1
        stale_everywhere = False
        for room, pod, sku, units in takes:
            self._items[room] -= units
            self._taken[pod, sku] += units
            stale_everywhere |= self._left(pod, sku) < max(self._items.values())
            if pod not in room.pods and pod not in self._added[room]:
                self._added[room].append(pod)
                self._skus_at[room] |= self._skus_on((pod,))
        for room in rooms:
            self._totes[room] -= 1
        if group.needs_place and (len(rooms) > 1 or sum(take.units for take in takes) < group.size):
            self._places -= 1
            stale_everywhere |= not self._places
        self._known = {
            where: moves
            for where, moves in self._known.items()
            if not stale_everywhere and len(where) == 1 and where[0] not in rooms
        }

    def _left(self, pod: str, sku: str) -> int:
        return self._holders[sku][pod] - self._taken.get((pod, sku), 0)

    def _plan(self, group: Group, rooms: Sequence[Room], partial: bool) -> _Move | None:
        """Serve one copy from the pods at hand, and then from the new pods that bring most for their cost."""
        missing = dict(group.lines)
        space = {room: self._items[room] for room in rooms}
        takes: list[Take] = []
        used: dict[tuple[str, str], int] = {}
        cost = 0

        def take(room: Room, pod: str, sku: str) -> None:
            units = min(missing.get(sku, 0), space[room], self._left(pod, sku) - used.get((pod, sku), 0))
            if units > 0:
                takes.append(Take(room, pod, sku, units))
                used[pod, sku] = used.get((pod, sku), 0) + units
                space[room] -= units
                missing[sku] -= units
                if not missing[sku]:
                    del missing[sku]

        for room in rooms:
            for sku in list(missing):
                for pod in room.at_hand(sku):
                    take(room, pod, sku)
                for pod in self._added[room]:
                    if pod in self._holders.get(sku, ()):
                        take(room, pod, sku)
        # A part that is cut anyway opens one pod at most, but a tote that counts as one should be full.
        while missing and not (partial and takes and not self._counts_orders):
            offer = self._best_offer(missing, space, used)
            if offer is None:
                break
            room, pod, price = offer
            cost += price
            for sku in list(missing):
                if pod in self._holders.get(sku, ()):
                    take(room, pod, sku)
        if not takes or (missing and not partial):
            return None
        units = group.size - sum(missing.values())
        # Further copies will ride on the same pods.
        batch = units * max(1, min(self._copies[group], self._items[rooms[0]] // units, self._totes[rooms[0]]))
        if group.worth * batch <= cost:
            return None
        return _Move((group.worth - cost / batch, units), group.worth * units - cost, Placement(group, takes))

    def _best_offer(
        self, missing: dict[str, int], space: dict[Room, int], used: dict[tuple[str, str], int]
    ) -> tuple[Room, str, int] | None:
        best, best_yield = None, 0.0
        for tried, (room, items) in enumerate(sorted(space.items(), key=lambda entry: -entry[1])):
            if best and tried >= _ROOMS_FOR_A_NEW_POD:
                break
            brings: dict[str, int] = {}
            prices: dict[str, int] = {}
            for sku, wanted in missing.items() if items else ():
                offers, holders = room.offers(sku), self._holders.get(sku, {})
                prices.update(offers)
                for pod in offers:
                    left = holders[pod] - self._taken.get((pod, sku), 0) - used.get((pod, sku), 0)
                    brings[pod] = brings.get(pod, 0) + (wanted if wanted < left else left)
            for pod, units in brings.items():
                if (pod_yield := (units if units < items else items) / prices[pod]) > best_yield:
                    best, best_yield = (room, pod, prices[pod]), pod_yield
        return best
