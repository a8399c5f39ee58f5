"""Which robot is routed when: new goals, better routes for the delayed, and ways round what is blocked."""

import math

from rmfs_ros.controller import Send
from rmfs_ros.messages.robots import Outcome
from rmfs_ros.messages.tasks import FleetUpdate
from rmfs_ros.roads.travel import TravelTimes
from rmfs_ros.traffic.obstacles import Obstacles
from rmfs_ros.traffic.pod_places import PodPlaces
from rmfs_ros.traffic.right_of_way import RightOfWay
from rmfs_ros.traffic.robots import TrafficRobot
from rmfs_ros.traffic.router import Router
from rmfs_ros.traffic.whca import WAIT_STEP, WINDOW

RETRY_AFTER = 1.0  # seconds
TIMES_KEEP = 1.0  # seconds for which the timetable's times are good enough to plan by
FAILURES_BEFORE_MAKING_WAY = 3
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
        self._send = send
        self._stranded: set[TrafficRobot] = set()

    @property
    def next_try_at(self) -> float:
        return min((robot.retry_at for robot in self.pending), default=math.inf)

    def want_route(self, robot: TrafficRobot, now: float) -> None:
        robot.routed, robot.retry_at, robot.failures = False, now, 0
        self.pending[robot] = None

    def note_pods(self, update: FleetUpdate, now: float) -> None:
        """An operator may put a pod on the place where a loaded robot is going to wait."""
        if not self.pods.hear(update):
            return
        for robot in [robot for robot in self.pending if robot.pod and len(robot.path) > 1]:
            if robot.path[-1] in self.pods.standing(other.pod for other in self._right_of_way.robots):
                if robot.fully_released and robot.step < robot.released:
                    self.recall(robot, now)
                self.hold(robot, now)

    def hold(self, robot: TrafficRobot, now: float) -> None:
        """Gives up what is booked but not released, so that nobody waits for the robot to drive it."""
        if not robot.fully_released:
            self._right_of_way.stop_at_base(robot, now)
            self.want_route(robot, now)
        self._block(now)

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
        if due and now - self._timetable.timed_at > TIMES_KEEP:
            self._timetable.retime(now)
        for robot in sorted(due, key=lambda robot: not robot.pod)[:ROUTES_AT_ONCE]:
            if not robot.may_be_routed or robot.goal is None or self._route(robot, robot.goal.waypoint, now):
                self.pending.pop(robot, None)
            else:
                robot.retry_at = now + RETRY_AFTER

    def improve(self, now: float) -> None:
        """Looks for a quicker way for the robots that delays have cost the most; with WHCA*n, whose window is up."""
        self._timetable.retime(now)
        eta = self._timetable.tracks["eta"].tolist()
        robots = [
            robot for robot in self._right_of_way.robots if robot.routed and robot.improvements < MOST_IMPROVEMENTS
        ]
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
        self._block(now)

    def recall_those_in_danger(self, now: float) -> None:
        if self.obstacles.must_be_recalled(now):
            self._block(now)

    def _block(self, now: float) -> None:
        everybody = self._right_of_way.robots
        for robot in self.obstacles.must_be_recalled(now):
            self.recall(robot, now)
        immobile = [robot for robot in everybody if (robot.down and robot.accounted_for) or robot in self._stranded]
        blockage = self.obstacles.blockage(immobile)
        if blockage != self._travel.blockage:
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
                    self._give_up_if_cut_off(robot)
        for robot in self.pending:
            robot.retry_at = min(robot.retry_at, now)

    def _give_up_if_cut_off(self, robot: TrafficRobot) -> bool:
        if robot.goal and robot.outcome == Outcome.UNDER_WAY and self._router.cut_off(robot, robot.goal.waypoint):
            self._give_up(robot)
            return True
        return False

    def _give_up(self, robot: TrafficRobot) -> None:
        robot.outcome = Outcome.CUT_OFF
        self._send(robot.progress())

    def _route(self, robot: TrafficRobot, goal: int, now: float) -> bool:
        if self._give_up_if_cut_off(robot):
            self._right_of_way.stop_at_base(robot, now)
            self._block(now)
        if robot.outcome == Outcome.UNDER_WAY and self._router.to_goal(robot, goal, now):
            self._note_search(robot, now)
            if robot in self._stranded:
                self.floor_changed(now)
            return True
        robot.failures += 1
        if robot.failures >= FAILURES_BEFORE_MAKING_WAY and robot not in self._stranded:
            self._make_way(robot, now)
        return False

    def _make_way(self, robot: TrafficRobot, now: float) -> None:
        """A robot that cannot go on yet waits on a storage place that nobody else wants."""
        roadmap = self._travel.roadmap
        wanted = {other.goal.waypoint for other in self._right_of_way.robots if other.goal and other is not robot}
        out_of_the_way = roadmap.is_place[robot.base] and robot.base not in wanted
        in_queue = robot.queue and robot.base in robot.queue.position
        if out_of_the_way or not robot.fully_released or (in_queue and robot.outcome != Outcome.CUT_OFF):
            return
        if robot.pod:
            if not self.pods.known:
                return
            wanted.update(self.pods.standing([robot.pod]))
        places = [place for place in roadmap.layout.places if place not in wanted]
        if self._router.to_any(robot, places, now):
            return
        if robot.outcome == Outcome.CUT_OFF:
            self._stranded.add(robot)
            self._block(now)
        elif roadmap.is_place[robot.base]:
            # With no place to spare, two robots cannot trade places. They can trade goals.
            rivals = [other for other in self.pending if other.goal and other.goal.waypoint == robot.base]
            for each in (robot, *rivals):
                if each.fully_released:
                    self._give_up(each)
