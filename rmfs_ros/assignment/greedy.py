"""A quick, valid solution: the solver's starting point, and the answer when it meets the bound or time runs out."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from rmfs_ros.assignment.presolve import Cut, Group, Problem, Room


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
        self._taken: Counter[tuple[str, str]] = Counter()
        self._known: dict[tuple[Room, ...], dict[Group, _Move | None]] = {}

    def best_move(self) -> _Move | None:
        rooms = tuple(room for room, items in self._items.items() if items and self._totes[room])
        options = [((room,), self._items[room]) for room in rooms]
        spread = [*options, (rooms, sum(items for _, items in options))] if len(rooms) > 1 else options
        best = None
        for group in self._groups if rooms else ():
            if best and best.merit >= (group.worth, group.size):
                break  # no later group can do better
            if not self._copies[group]:
                continue
            may_cut = group.cut is not Cut.NEVER and (self._places > 0 or not group.needs_place)
            partial = may_cut and group.cut is Cut.OVER_TIME
            for where, items in spread if may_cut and not partial else options:
                if partial or group.size <= items:
                    known = self._known.setdefault(where, {})
                    if group not in known:
                        known[group] = self._plan(group, where, partial)
                    move = known[group]
                    if move and (best is None or move.merit > best.merit):
                        best = move
        return best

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
        for room, items in space.items():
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
