"""Which robot is routed when: new goals, better routes for the delayed, and ways round what is blocked."""

import math

from rmfs_ros.controller import Send
from rmfs_ros.messages.floor import Blockage
from rmfs_ros.messages.robots import SET_DOWN, Outcome
from rmfs_ros.messages.tasks import FleetUpdate
from rmfs_ros.roads.travel import TravelTimes, open_lanes_of
from rmfs_ros.traffic.detours import find_detours
from rmfs_ros.traffic.obstacles import Obstacles
from rmfs_ros.traffic.pod_places import PodPlaces
from rmfs_ros.traffic.recovery import Recovery, Verdict
from rmfs_ros.traffic.right_of_way import RightOfWay
from rmfs_ros.traffic.robots import TrafficRobot
from rmfs_ros.traffic.router import Router
from rmfs_ros.traffic.whca import WAIT_STEP, WINDOW

RETRY_AFTER = 1.0  # seconds
TIMES_KEEP = 1.0  # seconds for which the timetable's times are good enough to plan by
FAILURES_BEFORE_RECOVERY = 3
RECOVERY_TICK = 0.2  # seconds between the steps of a search for a way out, or of driving it
SLIP_WORTH_A_SEARCH = 3.0  # seconds
SEARCHES_A_ROUND = 16
ROUTES_AT_ONCE = 10  # so that in a burst the first routes go out before the last are found
MOST_IMPROVEMENTS = 30  # for one goal, so that no robot changes its mind for ever


class Routing:
    def __init__(self, travel: TravelTimes, right_of_way: RightOfWay, send: Send, windowed: bool) -> None:
        self.obstacles = Obstacles(travel.roadmap, right_of_way.robots)
        self.pods = PodPlaces()
        self.pending: dict[TrafficRobot, None] = {}
        self._travel = travel
        self._right_of_way = right_of_way
        self._timetable = right_of_way.timetable
        self._router = Router(travel, right_of_way, windowed)
        self._recovery = Recovery(travel.roadmap, right_of_way, self._router, self.obstacles, self.pods, send)
        self._send = send
        self._stranded: set[TrafficRobot] = set()
        self._blocked_by = Blockage()  # the one for which the detours were chosen

    @property
    def next_try_at(self) -> float:
        return min((robot.retry_at for robot in self.pending), default=math.inf)

    def want_route(self, robot: TrafficRobot, now: float) -> None:
        robot.routed, robot.retry_at, robot.failures = False, now, 0
        self.pending[robot] = None
        self._recovery.forget(robot)

    def note_pods(self, update: FleetUpdate, now: float) -> None:
        """An operator may put a pod on a place that a loaded robot is going to cross, or to wait on."""
        first = update.whole and not self.pods.known
        taken = self._travel.roadmap.around(self.pods.hear(update))
        if first or not taken.isdisjoint(self._travel.blockage.detours):
            self._blocked_by = Blockage()
            self._block(now)
        for robot in [robot for robot in self._right_of_way.robots if robot.pod and robot.joined] if taken else ():
            if not taken.isdisjoint(robot.held[1:]):
                self.recall(robot, now)
            if not taken.isdisjoint(robot.path[robot.step - robot.first_step + 1 :]):
                self.hold(robot, now)

    def hold(self, robot: TrafficRobot, now: float) -> None:
        """Gives up what is booked but not released, so that nobody waits for the robot to drive it."""
        if not robot.fully_released:
            self._right_of_way.stop_at_base(robot, now)
            self.want_route(robot, now)
        self._block(now)

    def set_obstructs(self, robot: TrafficRobot, obstructs: bool, now: float) -> None:
        """It keeps its goal and what it was released, so that it goes on as soon as it can."""
        if obstructs == robot.obstructs:
            return
        robot.obstructs = obstructs
        if obstructs:
            self.hold(robot, now)
        elif not robot.routed:
            self.want_route(robot, now)
        self.floor_changed(now)

    def recall(self, robot: TrafficRobot, now: float) -> None:
        """Takes back a release. The robot brakes, and holds all of it until it reports where it has come to rest."""
        robot.session += robot.joined
        robot.joined, robot.recalled, robot.moved_at = False, True, now
        if robot.path:
            self._right_of_way.stop_at_base(robot, now)
        else:
            self._send(robot.route())

    def route_pending(self, now: float) -> None:
        """Loaded robots go first: they have fewer ways, and a picker is waiting."""
        due = [robot for robot in self.pending if robot.retry_at <= now]
        keep = TIMES_KEEP if any(robot.failures for robot in due) else max(TIMES_KEEP, self._timetable.rest)
        if due and now - self._timetable.timed_at > keep:
            self._timetable.retime(now)
        for robot in sorted(due, key=lambda robot: not robot.pod)[:ROUTES_AT_ONCE]:
            robot.retry_at = now + RETRY_AFTER
            if not robot.may_be_routed or self._route(robot, now):
                self.pending.pop(robot, None)

    def improve(self, now: float) -> None:
        """Looks for a quicker way for the robots that delays have cost the most; with WHCA*n, whose window is up."""
        robots = [
            robot
            for robot in self._right_of_way.robots
            if robot.routed and not (robot.fully_released or robot.is_queueing)
            if robot.improvements < MOST_IMPROVEMENTS
        ]
        if not robots:
            return
        if now - self._timetable.timed_at >= self._timetable.rest:
            self._timetable.retime(now)
        eta = self._timetable.tracks["eta"].tolist()
        if self._router.windowed:
            due = [robot for robot in robots if now - robot.searched_at >= WINDOW - 2 * WAIT_STEP]
        else:
            late = [robot for robot in robots if eta[robot.index] - robot.expected_at > SLIP_WORTH_A_SEARCH]
            due = sorted(late, key=lambda robot: robot.expected_at - eta[robot.index])[:SEARCHES_A_ROUND]
        for robot in due:
            if robot.goal and not robot.fully_released:
                robot.improvements += 1
                self._router.to_goal(robot, robot.goal.waypoint, now, only_if_sooner=True)
            self._note_search(robot, now)

    def _note_search(self, robot: TrafficRobot, now: float) -> None:
        robot.searched_at, robot.expected_at = now, float(self._timetable.tracks[robot.index]["eta"])

    def floor_changed(self, now: float) -> None:
        """After a lane was closed or opened, or a robot went down or came back."""
        self._stranded.clear()
        self._recovery.start_over()
        self._block(now)

    def recall_those_in_danger(self, now: float) -> None:
        if self.obstacles.must_be_recalled(now):
            self._block(now)

    def _block(self, now: float) -> None:
        everybody = self._right_of_way.robots
        for robot in self.obstacles.must_be_recalled(now):
            self.recall(robot, now)
        immobile = [robot for robot in everybody if (robot.down and robot.accounted_for) or robot.obstructs]
        blockage = self.obstacles.blockage([*immobile, *self._stranded])
        detours = (
            self._travel.blockage.detours if blockage == self._blocked_by and any(blockage) else self._detours(blockage)
        )
        self._blocked_by, blockage = blockage, blockage._replace(detours=detours)
        if blockage != self._travel.blockage:
            self._recovery.kept_clear = set(blockage.kept_clear)
            self._travel.block(blockage)
            self._send(blockage)
            self._right_of_way.set_open_lanes(self._travel.open_lanes, now)
        # A robot that finds no new way stops where it is, which may in turn obstruct others.
        while obstructed := self._timetable.obstructed(self._travel.open_lanes):
            for index in obstructed:
                robot = self._right_of_way.robots[index]
                if not (robot.goal and robot.routed and self._router.to_goal(robot, robot.goal.waypoint, now)):
                    self._right_of_way.stop_at_base(robot, now)
                    self.want_route(robot, now)
                    if self._is_cut_off(robot):
                        self._give_up(robot, now)
        for robot in self.pending:
            robot.retry_at = min(robot.retry_at, now)

    def _detours(self, blockage: Blockage) -> tuple[int, ...]:
        """Of places that no pod is on or bound for, and only so many that every pod keeps one."""
        if not (any(blockage) and self.pods.known):
            return ()
        roadmap, robots = self._travel.roadmap, self._right_of_way.robots
        carriers = [robot for robot in robots if robot.pod and robot.path and not robot.down]
        standing = self.pods.standing(robot.pod for robot in carriers)
        bound_for = {robot.goal.waypoint for robot in carriers if robot.goal and robot.outcome == Outcome.UNDER_WAY}
        empty = set(roadmap.layout.places).difference(standing, bound_for, blockage.zone_waypoints)
        spare = len(roadmap.layout.places) - len(standing) - len(carriers)
        pods = {*standing, *(robot.base for robot in carriers)}
        return find_detours(roadmap, open_lanes_of(roadmap, blockage), pods, empty, spare) if spare > 0 else ()

    def _is_cut_off(self, robot: TrafficRobot) -> bool:
        if robot.goal is None or robot.outcome != Outcome.UNDER_WAY:
            return False
        pod = self.pods.pod_on(robot.goal.waypoint) if robot.pod else ""
        loads = (self.pods.load_of(other.name, other.pod) for other in self._right_of_way.robots)
        return bool(pod and pod not in loads) or self._router.cut_off(robot, robot.goal.waypoint)

    def _give_up(self, robot: TrafficRobot, now: float) -> bool:
        """Not twice in quick succession: a task allocator that sees the floor otherwise answers with the same goal."""
        if now < robot.gave_up_at + RETRY_AFTER:
            return False
        robot.outcome, robot.gave_up_at = Outcome.CUT_OFF, now
        self._send(robot.progress())
        return True

    def _route(self, robot: TrafficRobot, now: float) -> bool:
        """Returns whether the robot needs nothing more."""
        if robot in self._recovery.party:
            self._recovery.drive(now)
            robot.retry_at = now + RECOVERY_TICK
            return False
        if self._is_cut_off(robot):
            if not self._give_up(robot, now):
                return False
            self._right_of_way.stop_at_base(robot, now)
            self._block(now)
        under_way = robot.goal if robot.outcome == Outcome.UNDER_WAY else None
        if under_way and self._router.to_goal(robot, under_way.waypoint, now):
            self._note_search(robot, now)
        elif under_way or not self._recovery.has_berth(robot):
            robot.failures += 1
            if robot.failures >= FAILURES_BEFORE_RECOVERY and (robot.goal or self.pods.known):
                self._recover(robot, now)
            return False
        self._explain(robot, "")
        if robot in self._stranded:
            self.floor_changed(now)
        return True

    def _recover(self, robot: TrafficRobot, now: float) -> None:
        verdict, to_move = self._recovery.search(robot, now)
        if verdict == Verdict.SEARCHING:
            robot.retry_at = now + RECOVERY_TICK
        elif verdict == Verdict.FOUND:
            if self._stranded:
                self._stranded.clear()
                self._block(now)
            for each in self._recovery.party:
                self._explain(each, "")
                self.pending[each], each.retry_at = None, now + RECOVERY_TICK
            self._recovery.drive(now)
        elif to_move and to_move is not robot:
            self._explain(robot, f"it has no way past {to_move.name}; move {to_move.name} by hand")
        elif to_move and not self._recovery.has_berth(robot):
            self._explain(robot, f"it can reach no free place; reopen what is closed, or move {robot.name} by hand")
        if verdict == Verdict.NO_WAY and not self._recovery.has_berth(robot):
            for each in self._recovery.loads_in_the_way():
                each.reason = SET_DOWN
                self._give_up(each, now)
        if verdict == Verdict.NO_WAY and robot.outcome != Outcome.UNDER_WAY and robot not in self._stranded:
            self._stranded.add(robot)
            self._block(now)

    def _explain(self, robot: TrafficRobot, reason: str) -> None:
        if robot.reason != reason and robot.outcome != Outcome.FAILED:
            robot.reason = reason
            self._send(robot.progress())
