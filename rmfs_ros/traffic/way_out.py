"""The search for moves, one robot at a time, that free a robot which others block.

It is best-first over arrangements and visits none twice, so it finds a way if there is one, effort allowing. Robots
with the same load are interchangeable in it. It begins with the blocked robot alone, and draws in those in the way.
"""

import heapq
import itertools
from collections.abc import Collection, Generator, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

NEAREST_SPOTS, NEAREST_BERTHS = 24, 4  # tried as the end of a move; a farther one takes two moves
ROUND_EFFORT = 20_000  # waypoints visited before more robots are drawn in
ROBOT_IN_THE_WAY = 20  # counts as so many lanes


class Piece(NamedTuple):
    waypoint: int
    loaded: bool
    blocked: bool = False  # the robot that the search is for


Arrangement = frozenset[Piece]
Move = tuple[int, ...]  # waypoints; the robot that stands on the first drives to the last
Search = Generator[None, None, tuple[list[Move], list[Piece]] | None]


@dataclass(frozen=True)
class Floor:
    """What does not move during the search. Pairs are for an unloaded robot, and for a loaded one."""

    heads: Mapping[int, Sequence[int]]  # of the open lanes from each waypoint
    clashes: Sequence[Collection[int]]
    barred: tuple[Collection[int], Collection[int]]
    berths: tuple[Collection[int], Collection[int]]  # where a robot is in nobody's way
    queues: Sequence[Sequence[int]]
    wanted: Collection[int]  # others' goals, which are better left free


class WayOut:
    """Looks for moves after which fewer robots stand in the aisles, or, if the blocked robot has a berth,
    after which it is at its `goal` and no more do.
    """

    def __init__(self, floor: Floor, blocked: Piece, goal: Collection[int], others: Sequence[Piece]) -> None:
        self.effort = 0
        self._floor, self._blocked, self._goal, self._others = floor, blocked, goal, others
        self._needs_berth = blocked.waypoint not in floor.berths[blocked.loaded]
        self._queue_at = {waypoint: queue for queue in floor.queues for waypoint in queue}
        self._piece_near = {near: piece for piece in others for near in floor.clashes[piece.waypoint]}
        self._next = self._ways_to_a_target()
        self._met: dict[Piece, None] = {}

    @property
    def in_the_way(self) -> list[Piece]:
        """Those on the blocked robot's best way, the nearest first."""
        met = map(self._piece_near.get, self._way_from(self._blocked.waypoint))
        return list(dict.fromkeys(piece for piece in met if piece))

    def search(self) -> Search:
        """Yields now and then. Returns the moves and the robots that they concern, or None."""
        if self._blocked.waypoint not in self._next:
            return None
        moving, drawn_in = [self._blocked], self.in_the_way
        while True:
            if moves := (yield from self._search_among(moving)):
                return moves, moving
            more = [piece for piece in (*drawn_in, *self._met) if piece not in moving]
            if not more:
                return None
            more, drawn_in = drawn_in or more[: len(moving)], []
            queues = [self._queue_at[piece.waypoint] for piece in more if piece.waypoint in self._queue_at]
            more += [piece for piece in self._others if self._queue_at.get(piece.waypoint) in queues]
            moving = list(dict.fromkeys(moving + more))

    def _search_among(self, moving: list[Piece]) -> Generator[None, None, list[Move]]:
        walls = {near: piece for piece in self._others if piece not in moving for near in self._shadow(piece)}
        start, give_way_at, order = frozenset(moving), self.effort + ROUND_EFFORT, itertools.count()
        most_in_aisles = self._in_aisles(start) - self._needs_berth
        came_from: dict[Arrangement, tuple[Arrangement, Move] | None] = {start: None}
        heap = [(0.0, next(order), 0.0, 1, start)]
        self._met = {}
        while heap and not (self._met and self.effort > give_way_at):
            _, _, cost, left, pieces = heapq.heappop(heap)
            if not left:
                moves = []
                while step := came_from[pieces]:
                    pieces, move = step
                    moves.append(move)
                return moves[::-1]
            for piece in sorted(pieces):
                rest = pieces - {piece}
                for move in self._moves(piece, rest, walls):
                    after = self._moved_up(rest | {piece._replace(waypoint=move[-1])})
                    if after not in came_from:
                        came_from[after], left = (pieces, move), self._left_to_do(after, most_in_aisles)
                        spent = cost + 0.2 + 0.005 * len(move) + 0.3 * (move[-1] in self._floor.wanted)
                        heapq.heappush(heap, (spent + left, next(order), spent, left, after))
                        self.effort += len(pieces)
            yield
        return []

    def _shadow(self, piece: Piece) -> list[int]:
        """A robot in a queue keeps others out of it altogether."""
        return [*self._floor.clashes[piece.waypoint], *self._queue_at.get(piece.waypoint, ())[:1]]

    def _moves(self, piece: Piece, rest: Arrangement, walls: Mapping[int, Piece]) -> Iterator[Move]:
        floor, own_queue = self._floor, self._queue_at.get(piece.waypoint)
        if own_queue and piece.waypoint != own_queue[-1]:
            return
        taken = {near for other in rest for near in floor.clashes[other.waypoint]}.union(own_queue or ())
        barred, berths = floor.barred[piece.loaded], floor.berths[piece.loaded]
        ways: list[Move] = [(piece.waypoint,)]
        seen, berths_found = {piece.waypoint}, 0
        for way in ways:
            for head in floor.heads.get(way[-1], ()):
                if head in seen or head in taken or head in barred:
                    continue
                seen.add(head)
                self.effort += 1
                if head in walls:
                    self._met[walls[head]] = None
                    continue
                is_berth = head in berths
                berths_found += is_berth
                if len(seen) <= NEAREST_SPOTS or (is_berth and berths_found <= NEAREST_BERTHS) or head in self._goal:
                    yield (*way, head)
                if head not in self._queue_at:
                    ways.append((*way, head))
            if len(seen) > NEAREST_SPOTS and berths_found >= NEAREST_BERTHS and not piece.blocked:
                return

    def _moved_up(self, pieces: Arrangement) -> Arrangement:
        """Robots in a queue close up unasked."""
        queueing = [piece for piece in pieces if piece.waypoint in self._queue_at]
        for piece in sorted(queueing, key=lambda piece: -self._queue_at[piece.waypoint].index(piece.waypoint)):
            queue, rest, waypoint = self._queue_at[piece.waypoint], pieces - {piece}, piece.waypoint
            for ahead in queue[queue.index(waypoint) + 1 :]:
                clashes = self._floor.clashes[ahead]
                if ahead not in self._floor.heads.get(waypoint, ()) or any(other.waypoint in clashes for other in rest):
                    break
                waypoint = ahead
            pieces = rest | {piece._replace(waypoint=waypoint)}
        return pieces

    def _in_aisles(self, pieces: Arrangement) -> int:
        berths = self._floor.berths
        return sum(
            not (waypoint in berths[loaded] or (blocked and waypoint in self._goal))
            for waypoint, loaded, blocked in pieces
        )

    def _left_to_do(self, pieces: Arrangement, most_in_aisles: int) -> int:
        """A guess at the moves still needed, which is 0 only when none are."""
        here = next(piece.waypoint for piece in pieces if piece.blocked)
        left = max(0, self._in_aisles(pieces) - most_in_aisles) + (not self._needs_berth and here not in self._goal)
        if not left:
            return 0
        way = set(self._way_from(here))
        return left + sum(
            not piece.blocked and not way.isdisjoint(self._floor.clashes[piece.waypoint]) for piece in pieces
        )

    def _way_from(self, waypoint: int) -> Iterator[int]:
        while (ahead := self._next.get(waypoint, waypoint)) != waypoint:
            yield (waypoint := ahead)

    def _ways_to_a_target(self) -> dict[int, int]:
        """The blocked robot's next waypoint from each, past as few robots as may be."""
        floor, loaded = self._floor, self._blocked.loaded
        vacant = [berth for berth in floor.berths[False] if berth not in self._piece_near]
        targets = {*self._goal, *(floor.berths[loaded] if self._needs_berth and vacant else ())}
        tails: dict[int, list[int]] = {}
        for tail, heads in floor.heads.items():
            for head in heads:
                tails.setdefault(head, []).append(tail)
        heap, ways = [(0, target, target) for target in sorted(targets)], dict[int, int]()
        while heap:
            cost, waypoint, ahead = heapq.heappop(heap)
            if waypoint not in ways:
                ways[waypoint] = ahead
                cost += ROBOT_IN_THE_WAY if waypoint in self._piece_near else 1
                for tail in () if waypoint in floor.barred[loaded] else tails.get(waypoint, ()):
                    heapq.heappush(heap, (cost, tail, waypoint))
        self.effort += len(ways)
        return ways
