"""Which robots are on the floor and answer: joining, getting lost, coming back, and what operators change about it."""

import math
from collections.abc import Callable

from rmfs_ros.controller import Send
from rmfs_ros.messages.operations import AddRobot, PlaceRobot, RemoveRobot
from rmfs_ros.messages.replies import Code, Reply
from rmfs_ros.messages.robots import Activity, Fault, Outcome, Placement, RobotState
from rmfs_ros.messages.tasks import Task
from rmfs_ros.roads.locate import ON_LANE, locate, waypoints_near
from rmfs_ros.roads.roadmap import Roadmap
from rmfs_ros.traffic.passing_order import NONE
from rmfs_ros.traffic.right_of_way import RightOfWay
from rmfs_ros.traffic.robots import TrafficRobot
from rmfs_ros.traffic.routing import Routing
from rmfs_ros.warehouse.robots import Robot

FindRobot = Callable[[str], Robot | None]


class RobotRegistry:
    """A lost robot keeps the floor that it may occupy, until it reports again or an operator says where it is."""

    def __init__(
        self,
        roadmap: Roadmap,
        right_of_way: RightOfWay,
        routing: Routing,
        find_robot: FindRobot,
        session: int,
        send: Send,
    ) -> None:
        self.robots: dict[str, TrafficRobot] = {}
        self.awaited: set[TrafficRobot] = set()  # at the start: could be anywhere
        self._roadmap, self._layout = roadmap, roadmap.layout
        self._right_of_way = right_of_way
        self._routing = routing
        self._find_robot = find_robot
        self._session = session
        self._send = send

    def enrol(self, entry: Robot) -> TrafficRobot:
        robot = self.robots[entry.name] = self._right_of_way.add(entry.name, entry.limits, self._session)
        return robot

    def join(self, robot: TrafficRobot, state: RobotState, now: float) -> None:
        where = f"({state.x:.2f}, {state.y:.2f})"
        placed = robot.placement
        if placed and math.dist((placed.x, placed.y), (state.x, state.y)) > ON_LANE:
            return self._refuse(robot, state, f"it reports {where}, not where it was placed", now)
        if state.activity == Activity.ERROR:
            return self._refuse(robot, state, describe(state), now)
        waypoints = locate(self._roadmap, state.x, state.y, state.theta)
        if not waypoints:
            return self._refuse(robot, state, f"it is at {where}, which is on no lane", now)
        for waypoint in waypoints:
            if holder := self._holder(waypoint, robot):
                return self._refuse(robot, state, f"it is at {where}, in the way of {holder.name}", now)
        self._right_of_way.put(robot, waypoints, now)
        robot.joined, robot.pod, robot.placement = True, state.pod, None
        robot.battery = state.battery
        self.awaited.discard(robot)
        self._come_back(robot, now)

    def go_down(self, robot: TrafficRobot, reason: str, now: float) -> None:
        state, astray = robot.state, robot.astray
        if state and state.fault == Fault.OFF_LANE:
            robot.astray = waypoints_near(self._roadmap, state.x, state.y)
        if not robot.down:
            robot.down, robot.goal, robot.outcome = True, None, Outcome.LOST
            if robot.path:
                self._right_of_way.stop_at_base(robot, now)
        elif (reason, astray) == (robot.reason, robot.astray):
            return
        robot.reason = reason
        self._routing.floor_changed(now)
        self._send(robot.progress())

    def take_back(self, robot: TrafficRobot, now: float) -> None:
        """An order to lift or lower may still be on its way to the robot. Only a new session settles its load."""
        if robot.may_act:
            self.open_session(robot, robot.reason, now)
        else:
            self._come_back(robot, now)

    def _come_back(self, robot: TrafficRobot, now: float) -> None:
        robot.down, robot.outcome, robot.reason, robot.astray, robot.moved_at = False, Outcome.DONE, "", (), now
        robot.may_act = False
        self._routing.floor_changed(now)
        self._right_of_way.release(robot, now, announce=True)
        self._send(robot.progress())

    def open_session(self, robot: TrafficRobot, reason: str, now: float) -> None:
        self.go_down(robot, reason, now)
        robot.joined, robot.session = False, robot.session + 1
        self._send(robot.route())

    def add(self, request: AddRobot, now: float) -> Reply:
        robot = self.robots.get(request.robot)
        if robot and not robot.removed:
            return Reply(Code.UNCHANGED, f"{robot.name} is in the fleet already")
        entry = self._find_robot(request.robot) if request.robot.strip() else None
        if entry is None:
            return Reply(Code.NOT_FOUND, f"the fleet file has no robot {request.robot!r}")
        if entry.limits.radius > self._layout.loaded_radius:
            return Reply(Code.INVALID, f"{entry.name} is wider than the floor was worked out for; that takes a restart")
        if sum(not other.removed for other in self.robots.values()) >= len(self._layout.places):
            return Reply(Code.CONFLICT, "the floor holds no more robots than it has storage places")
        if entry.simulated and not request.waypoint:
            return Reply(Code.INVALID, "a simulated robot needs a waypoint to start at")
        if refusal := self._unfit(request.waypoint, robot):
            return refusal
        robot = robot or self.enrol(entry)
        robot.outcome = Outcome.LOST
        return self._place(robot, request, now)

    def place(self, request: PlaceRobot, now: float) -> Reply:
        robot = self.robots.get(request.robot)
        if robot is None or robot.removed:
            return no_such_robot(request.robot)
        return _unless_at_rest(robot) or self._unfit(request.waypoint, robot) or self._place(robot, request, now)

    def remove(self, request: RemoveRobot, now: float) -> Reply:
        robot = self.robots.get(request.robot)
        if robot is None:
            return no_such_robot(request.robot)
        if robot.removed:
            return Reply(Code.UNCHANGED, f"{robot.name} was removed already")
        if refusal := _unless_at_rest(robot):
            return refusal
        self.strike_off(robot, now)
        return Reply(Code.OK, f"pod {robot.pod} is off the map until it is placed" if robot.pod else "")

    def strike_off(self, robot: TrafficRobot, now: float) -> None:
        robot.joined, robot.down, robot.goal, robot.placement, robot.astray = False, True, None, None, ()
        robot.outcome, robot.reason, robot.session = Outcome.REMOVED, "", robot.session + 1
        self._right_of_way.take_off(robot, now)
        self.awaited.discard(robot)
        self._routing.floor_changed(now)
        self._send(robot.route())
        self._send(robot.progress())

    def _place(self, robot: TrafficRobot, request: AddRobot | PlaceRobot, now: float) -> Reply:
        robot.state, robot.astray, robot.placement = None, (), None
        self.open_session(robot, "it has not reported since it was placed", now)
        if request.waypoint:
            waypoint = self._layout.waypoint_named[request.waypoint]
            self._right_of_way.put(robot, [waypoint], now)
            self._routing.floor_changed(now)
            robot.placement = Placement(robot.name, robot.session, *self._layout.points[waypoint], request.heading)
            self.awaited.discard(robot)
            self._send(robot.placement)
            self._send(robot.progress())
        return Reply()

    def _unfit(self, name: str, robot: TrafficRobot | None) -> Reply | None:
        if not name:
            return None
        if name not in self._layout.waypoint_named:
            return Reply(Code.NOT_FOUND, f"there is no waypoint {name!r}")
        holder = self._holder(self._layout.waypoint_named[name], robot)
        return Reply(Code.CONFLICT, f"{holder.name} is at {name}, or on its way through") if holder else None

    def _holder(self, waypoint: int, other_than: TrafficRobot | None) -> TrafficRobot | None:
        holder = self._right_of_way.timetable.holder(waypoint, other_than.index if other_than else NONE)
        return None if holder == NONE else self._right_of_way.robots[holder]

    def _refuse(self, robot: TrafficRobot, state: RobotState, reason: str, now: float) -> None:
        astray = waypoints_near(self._roadmap, state.x, state.y)
        if astray != robot.astray:
            robot.astray, robot.reason = astray, ""
        self.go_down(robot, reason, now)


def describe(state: RobotState) -> str:
    return state.fault.name.lower().replace("_", " ") + (f": {state.detail}" if state.detail else "")


def no_such_robot(name: str) -> Reply:
    return Reply(Code.NOT_FOUND, f"there is no robot {name!r}")


def _unless_at_rest(robot: TrafficRobot) -> Reply | None:
    resting = robot.outcome == Outcome.DONE and not robot.pod and (robot.goal is None or robot.goal.task != Task.FETCH)
    if robot.down or robot.halted or (resting and robot.step == robot.released):
        return None
    return Reply(Code.CONFLICT, f"{robot.name} is at work; stop it, or take it out of service first")
