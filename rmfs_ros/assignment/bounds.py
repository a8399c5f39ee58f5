"""Proven limits on a period's gain. They spare most solver calls and shrink the rest."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rmfs_ros.assignment.presolve import Cut, Group, Problem, Room


class _Piece(NamedTuple):
    """Units that are assigned together, and the least that the visits they need can cost."""

    cost: float
    size: int
    copies: int
    worth: int


class Bounds:
    """Two relaxations, both of which ignore quantities in stock.

    Apart: each station chooses as if it were alone. Joined: all stations are one, with all their pods.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._joined: dict[Group, list[_Piece]] = {}
        self._apart = {room: self._pieces_at(room) for room in problem.rooms}
        self._best_at = {room: _best_gain(_flat(pieces), room.items) for room, pieces in self._apart.items()}
        self._sum_apart = sum(self._best_at.values())

    def best_gain(self, known_gain: int) -> int:
        """An upper bound. It is sharpened only as long as it exceeds `known_gain`."""
        problem = self._problem
        if self._sum_apart <= known_gain or len(problem.rooms) < 2:
            return self._sum_apart
        self._joined = {group: _pieces(group, problem.rooms, group.cut is Cut.OVER_TIME) for group in problem.groups}
        return min(self._sum_apart, _best_gain(_flat(self._joined), problem.items))

    def rooms_worth_trying(self, known_gain: int) -> dict[Group, list[Room]]:
        """Where each group can stand in a solution that gains more than `known_gain`."""
        problem = self._problem
        top_worth = max(group.worth for group in problem.groups)
        worth_trying = {}
        for group in problem.groups:
            if self._joined and top_worth * problem.items - min(self._joined[group]).cost <= known_gain:
                continue
            rooms = [
                room
                for room, pieces in self._apart.items()
                if group in pieces
                and self._sum_apart - self._best_at[room] + top_worth * room.items - min(pieces[group]).cost
                > known_gain
            ]
            if rooms:
                worth_trying[group] = rooms
        return worth_trying

    def _pieces_at(self, room: Room) -> dict[Group, list[_Piece]]:
        return {
            group: _pieces(group, (room,), group.cut is not Cut.NEVER)
            for group in self._problem.groups
            if group.size <= room.items or group.cut is not Cut.NEVER
        }


def _flat(pieces: dict[Group, list[_Piece]]) -> list[_Piece]:
    return [piece for of_group in pieces.values() for piece in of_group]


def _pieces(group: Group, rooms: Sequence[Room], by_unit: bool) -> list[_Piece]:
    copies = len(group.order_ids)
    if by_unit:
        return [_Piece(_least_cost((sku,), rooms), 1, copies * units, group.worth) for sku, units in group.lines]
    return [_Piece(_least_cost([sku for sku, _ in group.lines], rooms), group.size, copies, group.worth)]


def _least_cost(skus: Iterable[str], rooms: Sequence[Room]) -> float:
    """Either one new pod brings all SKUs that are not at hand, or it takes two at least."""
    missing = skus
    for room in rooms:
        missing = [sku for sku in missing if not room.at_hand(sku)]
    if not missing:
        return 0
    cheapest = [min([min(room.offers(sku).values(), default=math.inf) for room in rooms]) for sku in missing]
    if len(cheapest) == 1:
        return cheapest[0]
    least = max(cheapest) + min(cheapest)
    for room in rooms:
        first, *others = (room.offers(sku) for sku in missing)
        for pod in set(first).intersection(*others):
            least = min(least, first[pod])
    return least


def _best_gain(pieces: list[_Piece], items: int) -> int:
    """A solution pays at least for its dearest piece, and fills no more than the pieces up to that cost can."""
    best, top_worth = 0, 0
    fills, mask = 1, (2 << min(items, sum(piece.size * piece.copies for piece in pieces))) - 1  # bit n: n items
    for cost, size, copies, worth in sorted(pieces):
        if cost == math.inf:
            break
        copies, step = min(copies, items // size), 1
        while copies:
            step = min(step, copies)
            fills |= (fills << size * step) & mask
            copies, step = copies - step, 2 * step
        top_worth = max(top_worth, worth)
        best = max(best, top_worth * (fills.bit_length() - 1) - int(cost))
    return best
