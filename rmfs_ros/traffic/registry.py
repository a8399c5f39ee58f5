"""Which robots are on the floor and answer: joining, getting lost, coming back, and what operators change about it."""

import math
from collections.abc import Callable

from rmfs_ros.controller import Send
from rmfs_ros.messages.floor import Lane
from rmfs_ros.messages.operations import AddRobot, PlaceRobot, RemoveRobot
from rmfs_ros.messages.replies import Code, Reply
from rmfs_ros.messages.robots import Activity, Fault, Outcome, Placement, RobotState
from rmfs_ros.messages.tasks import Task
from rmfs_ros.roads.locate import AT_WAYPOINT, ON_LANE, Footprint, distance_from, locate
from rmfs_ros.roads.roadmap import Roadmap
from rmfs_ros.traffic.passing_order import NONE
from rmfs_ros.traffic.right_of_way import RightOfWay
from rmfs_ros.traffic.robots import TrafficRobot
from rmfs_ros.traffic.routing import Routing
from rmfs_ros.warehouse.robots import Robot

FindRobot = Callable[[str], Robot | None]

REPORT_GAP = 1.0  # seconds for which a robot that is driven by hand may go on unseen
_LAST_KNOWN = (Fault.STALE_POSE, Fault.DISCONNECTED)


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
        self.awaited: set[TrafficRobot] = set()  # at the start: nothing is routed until these have said where they are
        self._started = False
        self._roadmap, self._layout = roadmap, roadmap.layout
        self._right_of_way = right_of_way
        self._routing = routing
        self._find_robot = find_robot
        self._session = session
        self._send = send

    def enrol(self, entry: Robot) -> TrafficRobot:
        robot = self.robots[entry.name] = self._right_of_way.add(entry.name, entry.limits, self._session)
        robot.shares_pause = entry.shares_pause
        return robot

    def hear_unjoined(self, robot: TrafficRobot, state: RobotState, now: float) -> None:
        """Of a robot that follows no route of this path planner's, or has yet to drop a recalled one."""
        robot.state = state
        if state.session == robot.session:
            self.join(robot, state, now)
        elif state.activity == Activity.ERROR or robot.down:
            if state.activity == Activity.ERROR and state.fault != Fault.CONTROLLER_SILENT and state.session == 0:
                self.give_up_waiting(robot, state)
            self.go_down(robot, describe(state) if state.activity == Activity.ERROR else robot.reason, now)

    def give_up_waiting(self, robot: TrafficRobot, state: RobotState | None = None) -> None:
        """The others need not wait for a robot of which it is known where it may be."""
        if robot.floor or robot.astray or (state and state.fault != Fault.NOT_LOCATED):
            self.awaited.discard(robot)

    def start(self, now: float) -> None:
        """Once nobody is awaited. Only now can it be told whether one that stands on a lane may drive on."""
        self._started = True
        self.retry_joins(-math.inf, now)
        for robot in self.robots.values():
            robot.accounted_for = True
        self._routing.floor_changed(now)
        self._right_of_way.start(now)
        for robot in self.robots.values():
            if not robot.joined:
                self._send(robot.progress())

    def retry_joins(self, heard_since: float, now: float) -> bool:
        """What kept a robot from joining may have gone. Returns whether any is left."""
        left = False
        for robot in self.robots.values():
            state = robot.state
            if state and not robot.joined and state.session == robot.session and robot.heard_at >= heard_since:
                self.join(robot, state, now)
                left |= not robot.joined
        return left

    def join(self, robot: TrafficRobot, state: RobotState, now: float) -> None:
        """The robot is at rest and has dropped its route."""
        self.give_up_waiting(robot, state)
        waypoints, refusal = self._footing(robot, state)
        if refusal or (len(waypoints) > 1 and not self._started):
            return self.go_down(robot, refusal or "it waits until all robots have said where they are", now)
        stays_down = robot.recalled and robot.down and robot.stopped
        robot.astray, robot.inherited, robot.recalled, robot.accounted_for = None, (), False, True
        self._right_of_way.put(robot, waypoints, now)
        if robot.pod != state.pod:
            self._routing.pods.note_load(robot.pod, state.pod, waypoints[0])
        robot.joined, robot.pod, robot.placement, robot.battery = True, state.pod, None, state.battery
        if stays_down:
            self._routing.floor_changed(now)
            self._right_of_way.release(robot, now, announce=True)
            return self._send(robot.progress())
        if robot.down or not (robot.goal and robot.suits(robot.goal)):
            robot.goal, robot.outcome = None, Outcome.DONE
        self._come_back(robot, now)

    def _footing(self, robot: TrafficRobot, state: RobotState) -> tuple[tuple[int, ...], str]:
        """The waypoints that a robot would hold, or why it cannot join."""
        position, placed = (state.x, state.y), robot.placement
        where = f"({state.x:.2f}, {state.y:.2f})"
        if state.activity == Activity.ERROR:
            return (), describe(state)
        if placed and math.dist((placed.x, placed.y), position) > ON_LANE:
            return (), f"it reports {where}, not where it was placed"
        waypoints = locate(self._roadmap, *position, state.theta)
        if not waypoints:
            return (), f"it is at {where}, which is on no lane"
        if len(waypoints) == 1:
            holder = self._holder(waypoints[0], robot)
            return waypoints, f"it is at {where}, in the way of {holder.name}" if holder else ""
        lanes = [Lane(*ends) for ends in (waypoints, waypoints[::-1]) if ends in self._roadmap.lane_between]
        zoned = self._routing.obstacles.closures.waypoints
        lanes.sort(key=lambda lane: (lane.head in zoned, bool(state.pod) and self._roadmap.is_place[lane.head]))
        hindrances = [self._hindrance(robot, state, lane) for lane in lanes]
        if "" in hindrances:
            return tuple(lanes[hindrances.index("")]), ""
        return (), f"it stands at {where}, {hindrances[0]}"

    def _hindrance(self, robot: TrafficRobot, state: RobotState, lane: Lane) -> str:
        """Why a robot that stands on the lane cannot drive to its head. Another may stand at its tail."""
        behind, ahead = self._roadmap.clashes[lane.tail], self._roadmap.clashes[lane.head]
        for other in self.robots.values():
            coming = other.released > other.step and not behind.isdisjoint(other.held)
            if other is not robot and (coming or not ahead.isdisjoint(other.held + other.inherited)):
                return f"in the way of {other.name}"
        if state.pod and (pod := self._pod_near(lane.head, self._routing.pods.load_of(robot.name, state.pod))):
            return f"on a lane that leads under pod {pod}"
        return self._routing.obstacles.on_lane(robot, (state.x, state.y), lane)

    def go_down(self, robot: TrafficRobot, reason: str, now: float) -> None:
        if not robot.down:
            robot.down, robot.goal, robot.outcome, robot.reason = True, None, Outcome.LOST, ""
            if robot.path:
                self._right_of_way.stop_at_base(robot, now)
        if not self._hold_reported_floor(robot, now) and reason == robot.reason:
            return
        robot.reason = reason
        self._routing.floor_changed(now)
        self._send(robot.progress())

    def is_off_its_way(self, robot: TrafficRobot, state: RobotState) -> bool:
        """So far from all that it holds that no tolerance explains it."""
        reach, at = 2 * self._layout.loaded_radius, robot.step - robot.first_step
        if robot.path and math.hypot(state.x - robot.x[at], state.y - robot.y[at]) <= reach:
            return False  # as for nearly every report
        way = [self._layout.points[waypoint] for waypoint in robot.held + robot.inherited]
        return bool(way) and distance_from((state.x, state.y), way) > reach

    def _hold_reported_floor(self, robot: TrafficRobot, now: float) -> bool:
        """Follows the robot's latest position. Returns whether that changes what others must keep off."""
        state, before = robot.state, (robot.floor, robot.astray and robot.astray.lanes)
        if not state or state.fault == Fault.NOT_LOCATED or (robot.placement and state.fault in _LAST_KNOWN):
            return False
        if not (robot.joined or robot.placement):
            carried_off = state.session == 0 and state.fault not in _LAST_KNOWN and self.is_off_its_way(robot, state)
            if state.session == robot.session or carried_off:
                robot.inherited = ()
                if robot.path:
                    # Its new floor is barred before its old one is given to others.
                    robot.astray = Footprint(self._roadmap, state.x, state.y)
                    self._routing.floor_changed(now)
                    self._right_of_way.take_off(robot, now)
            robot.pod = state.pod
        way = [self._layout.points[waypoint] for waypoint in robot.held + robot.inherited]
        on_its_way = way and distance_from((state.x, state.y), way) <= AT_WAYPOINT and state.session
        robot.astray = None if on_its_way else Footprint(self._roadmap, state.x, state.y, state.speed * REPORT_GAP)
        return before != (robot.floor, robot.astray and robot.astray.lanes)

    def take_back(self, robot: TrafficRobot, now: float) -> None:
        """An order to lift or lower may still be on its way to the robot. Only a new session settles its load."""
        if robot.may_act:
            self.open_session(robot, robot.reason, now)
        else:
            robot.outcome = Outcome.DONE
            self._come_back(robot, now)

    def _come_back(self, robot: TrafficRobot, now: float) -> None:
        robot.down, robot.reason, robot.astray, robot.moved_at, robot.may_act = False, "", None, now, False
        robot.obstructs, robot.held_back_since = False, math.inf
        self._routing.want_route(robot, now)
        self._routing.floor_changed(now)
        self._right_of_way.release(robot, now, announce=True)
        self._send(robot.progress())

    def open_session(self, robot: TrafficRobot, reason: str, now: float) -> None:
        robot.joined, robot.session = False, robot.session + 1
        self.go_down(robot, reason, now)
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
        if refusal := self._unfit(request.waypoint, None):
            return refusal
        robot = robot or self.enrol(entry)
        robot.outcome, robot.pod, robot.accounted_for = Outcome.LOST, "", True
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
        robot.joined, robot.down, robot.goal, robot.placement = False, True, None, None
        robot.astray, robot.inherited, robot.recalled, robot.state = None, (), False, None
        robot.outcome, robot.reason, robot.session = Outcome.REMOVED, "", robot.session + 1
        self._right_of_way.take_off(robot, now)
        self.awaited.discard(robot)
        self._routing.floor_changed(now)
        self._send(robot.route())
        self._send(robot.progress())

    def _place(self, robot: TrafficRobot, request: AddRobot | PlaceRobot, now: float) -> Reply:
        robot.state, robot.placement = None, None
        self.open_session(robot, "it has not reported since it was placed", now)
        if request.waypoint:
            waypoint = self._layout.waypoint_named[request.waypoint]
            robot.astray, robot.inherited, robot.accounted_for = None, (), True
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
        waypoint = self._layout.waypoint_named[name]
        if holder := self._holder(waypoint, robot):
            return Reply(Code.CONFLICT, f"{holder.name} is at {name}, or on its way through")
        for other in (other for other in self.robots.values() if other is not robot):
            if other.astray and other.astray.covers(self._layout.points[waypoint]):
                return Reply(Code.CONFLICT, f"{other.name} reports that it is at {name}, or too close to it")
            if not self._roadmap.clashes[waypoint].isdisjoint(other.inherited):
                return Reply(Code.CONFLICT, f"{other.name} may be at {name}; place or remove that robot first")
        if robot and robot.pod and (pod := self._pod_near(waypoint, robot.pod)):
            return Reply(Code.CONFLICT, f"{robot.name} carries pod {robot.pod}, and pod {pod} stands at {name}")
        return None

    def _pod_near(self, waypoint: int, load: str) -> str:
        standing = self._routing.pods.standing([load, *(robot.pod for robot in self.robots.values() if not robot.down)])
        return next((standing[near] for near in self._roadmap.clashes[waypoint] if near in standing), "")

    def _holder(self, waypoint: int, other_than: TrafficRobot | None) -> TrafficRobot | None:
        holder = self._right_of_way.timetable.holder(waypoint, other_than.index if other_than else NONE)
        return None if holder == NONE else self._right_of_way.robots[holder]


def describe(state: RobotState) -> str:
    return state.fault.name.lower().replace("_", " ") + (f": {state.detail}" if state.detail else "")


def no_such_robot(name: str) -> Reply:
    return Reply(Code.NOT_FOUND, f"there is no robot {name!r}")


def _unless_at_rest(robot: TrafficRobot) -> Reply | None:
    resting = robot.outcome == Outcome.DONE and not robot.pod and (robot.goal is None or robot.goal.task != Task.FETCH)
    if robot.down or robot.halted or (resting and robot.step == robot.released):
        return None
    return Reply(Code.CONFLICT, f"{robot.name} is at work; stop it, or take it out of service first")
