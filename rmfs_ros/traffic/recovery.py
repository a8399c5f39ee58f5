"""Frees robots that find no route: has a way out searched, and drives it one move after the other."""

from collections import deque
from enum import Enum, auto

import numpy as np

from rmfs_ros.controller import Send
from rmfs_ros.messages.robots import Outcome
from rmfs_ros.roads.roadmap import BARRED, Roadmap
from rmfs_ros.roads.travel import open_lanes_of
from rmfs_ros.traffic.obstacles import Obstacles
from rmfs_ros.traffic.pod_places import PodPlaces
from rmfs_ros.traffic.right_of_way import RightOfWay
from rmfs_ros.traffic.robots import TrafficRobot
from rmfs_ros.traffic.router import Router
from rmfs_ros.traffic.way_out import Floor, Move, Piece, Search, WayOut

# Effort counts the waypoints that a search visits, about a million a second.
EFFORT_AT_ONCE, MOST_EFFORT = 10_000, 3_000_000
EFFORT_A_SECOND = 20_000  # on average, for a robot whose searches fail
MOVE_PATIENCE = 3.0  # seconds for which a way out may stand still before it is dropped


class Verdict(Enum):
    SEARCHING = auto()
    FOUND = auto()
    LATER = auto()  # nothing can be said yet
    NO_WAY = auto()


class Recovery:
    """One way out is driven at a time. Robots that it does not concern go on with their routes."""

    def __init__(
        self,
        roadmap: Roadmap,
        right_of_way: RightOfWay,
        router: Router,
        obstacles: Obstacles,
        pods: PodPlaces,
        send: Send,
    ) -> None:
        self.party: list[TrafficRobot] = []  # the robots of the way out that is being driven
        self.kept_clear: set[int] = set()  # places that do not count as berths
        self._roadmap, self._right_of_way, self._router = roadmap, right_of_way, router
        self._obstacles, self._pods, self._send = obstacles, pods, send
        self._robots = right_of_way.robots
        self._moves: deque[Move] = deque()
        self._moved_at = 0.0
        self._searches: dict[TrafficRobot, tuple[WayOut, Search, dict[int, TrafficRobot]]] = {}
        self._not_before: dict[TrafficRobot, float] = {}

    def start_over(self) -> None:
        self.party = []
        for kept in (self._moves, self._searches, self._not_before):
            kept.clear()

    def forget(self, robot: TrafficRobot) -> None:
        self._searches.pop(robot, None)
        self._not_before.pop(robot, None)

    def has_berth(self, robot: TrafficRobot) -> bool:
        end = robot.path[-1]
        at_rest = self._roadmap.is_place[end] or (not robot.pod and end in self._roadmap.layout.chargers)
        return bool(at_rest) and end not in self.kept_clear

    def search(self, robot: TrafficRobot, now: float) -> tuple[Verdict, TrafficRobot | None]:
        """Goes on a little. With NO_WAY comes the robot that a person should move."""
        if robot not in self._searches:
            goal = self._goal_of(robot)
            waits = self.party or now < self._not_before.get(robot, 0.0) or (self.has_berth(robot) and not goal)
            if waits or robot.is_queueing or not self._is_movable(robot) or (robot.pod and not self._pods.known):
                return Verdict.LATER, None
            movable = {other.base: other for other in self._robots if self._is_movable(other)}
            others = [Piece(other.base, bool(other.pod)) for other in movable.values() if other is not robot]
            way_out = WayOut(self._floor(robot), Piece(robot.base, bool(robot.pod), blocked=True), goal, others)
            self._searches[robot] = way_out, way_out.search(), movable
        way_out, steps, movable = self._searches[robot]
        try:
            pause_at = way_out.effort + EFFORT_AT_ONCE
            while way_out.effort < min(pause_at, MOST_EFFORT):
                next(steps)
            if way_out.effort < MOST_EFFORT:
                return Verdict.SEARCHING, None
        except StopIteration as end:
            if end.value:
                self.start_over()
                moves, pieces = end.value
                self._moves, self._moved_at = deque(moves), now
                self.party = [movable[piece.waypoint] for piece in pieces]
                return Verdict.FOUND, None
        del self._searches[robot]
        self._not_before[robot] = now + way_out.effort / EFFORT_A_SECOND
        blockers = [movable[piece.waypoint] for piece in way_out.in_the_way]
        return Verdict.NO_WAY, min(blockers, key=self.has_berth, default=robot)

    def loads_in_the_way(self) -> list[TrafficRobot]:
        """If nothing but each other holds all robots up: the loaded ones on places, where no other can step aside."""
        robots = [robot for robot in self._robots if not robot.removed]
        if self._obstacles.closures or not all(map(self._is_movable, robots)):
            return []
        return [robot for robot in robots if robot.pod and robot.goal and self.has_berth(robot)]

    def drive(self, now: float) -> None:
        """Books the next moves, each as soon as its robot stands at its start."""
        while self._moves and self._book(self._moves[0], now):
            self._moves.popleft()
            self._moved_at = now
        if any(robot.step < robot.released or not (robot.fully_released or robot.is_queueing) for robot in self.party):
            self._moved_at = now
        elif not self._moves or now - self._moved_at > MOVE_PATIENCE:
            self.start_over()

    def _book(self, move: Move, now: float) -> bool:
        robot = next((robot for robot in self.party if self._is_movable(robot) and robot.base == move[0]), None)
        if robot is None or (robot.pod and not self._under_pods().isdisjoint(move[1:])):
            return False
        if not self._router.along(robot, move, now):
            return False
        if robot.goal and robot.outcome != Outcome.UNDER_WAY:
            robot.outcome = Outcome.CUT_OFF  # it leaves the goal that it had reached
            self._send(robot.progress())
        return True

    def _goal_of(self, robot: TrafficRobot) -> tuple[int, ...]:
        if robot.goal is None or robot.outcome != Outcome.UNDER_WAY:
            return ()
        queue = self._right_of_way.queues.get(robot.goal.waypoint)
        if queue is None:
            return (robot.goal.waypoint,)
        return queue.lane if queue.admits(robot) else ()

    def _under_pods(self) -> set[int]:
        places = self._pods.standing(robot.pod for robot in self._robots if not robot.down)
        return self._roadmap.around(places if self._pods.known else self._roadmap.layout.places)

    def _floor(self, blocked: TrafficRobot) -> Floor:
        """A robot that cannot be moved now counts as a wall, where its route ends."""
        roadmap, layout = self._roadmap, self._roadmap.layout
        lanes = open_lanes_of(roadmap, self._obstacles.blockage([robot for robot in self._robots if robot.down]))
        heads: dict[int, list[int]] = {}
        for tail, head in roadmap.lanes[lanes][["tail", "head"]].tolist():
            heads.setdefault(tail, []).append(head)
        fixed = [robot for robot in self._robots if robot.path and not self._is_movable(robot)]
        walls = roadmap.around(robot.path[-1] for robot in fixed)
        walls.update(queue.lane[0] for robot in fixed for queue in (robot.queue, robot.bound_for) if queue)
        unloaded = walls.union(np.flatnonzero(roadmap.zones_unloaded == BARRED).tolist())
        loaded = walls.union(np.flatnonzero(roadmap.zones_loaded == BARRED).tolist())
        loaded |= self._under_pods() | roadmap.around(layout.chargers)
        open_places = set(layout.places) - self.kept_clear
        chargers = set(layout.chargers) - self.kept_clear
        return Floor(
            heads,
            roadmap.clashes,
            (unloaded, loaded),
            ((open_places | chargers) - unloaded, open_places - loaded),
            [station.lane for station in layout.all_stations],
            {robot.goal.waypoint for robot in self._robots if robot.goal and robot is not blocked},
        )

    def _is_movable(self, robot: TrafficRobot) -> bool:
        """It stands, and is neither about to drive on, nor lifting, nor perhaps showing its pod to a picker."""
        if not robot.may_be_routed or robot.halted or robot.may_act or robot.step < robot.released:
            return False
        if not robot.fully_released:
            return robot.is_queueing
        goal = robot.goal
        if robot.pod and robot.base in self._right_of_way.queues and (goal is None or goal.waypoint == robot.base):
            return False  # only the task allocator knows when the picker is done
        return not (goal and robot.routed and robot.outcome == Outcome.UNDER_WAY)
