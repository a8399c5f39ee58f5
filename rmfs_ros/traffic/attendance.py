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
from rmfs_ros.traffic.routing import Routing
from rmfs_ros.traffic.trips import Trip
from rmfs_ros.warehouse.robots import Robot

FindRobot = Callable[[str], Robot | None]


class Attendance:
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
        self.trips: dict[str, Trip] = {}
        self.awaited: set[Trip] = set()  # at the start: could be anywhere
        self._roadmap, self._layout = roadmap, roadmap.layout
        self._right_of_way = right_of_way
        self._routing = routing
        self._find_robot = find_robot
        self._session = session
        self._send = send

    def enrol(self, robot: Robot) -> Trip:
        trip = self.trips[robot.name] = self._right_of_way.add(robot.name, robot.limits, self._session)
        return trip

    def join(self, trip: Trip, state: RobotState, now: float) -> None:
        where = f"({state.x:.2f}, {state.y:.2f})"
        placed = trip.placement
        if placed and math.dist((placed.x, placed.y), (state.x, state.y)) > ON_LANE:
            return self._refuse(trip, state, f"it reports {where}, not where it was placed", now)
        if state.activity == Activity.ERROR:
            return self._refuse(trip, state, describe(state), now)
        waypoints = locate(self._roadmap, state.x, state.y, state.theta)
        if not waypoints:
            return self._refuse(trip, state, f"it is at {where}, which is on no lane", now)
        for waypoint in waypoints:
            if holder := self._holder(waypoint, trip):
                return self._refuse(trip, state, f"it is at {where}, in the way of {holder.name}", now)
        self._right_of_way.put(trip, waypoints, now)
        trip.joined, trip.pod, trip.placement = True, state.pod, None
        trip.battery = state.battery
        self.awaited.discard(trip)
        self._come_back(trip, now)

    def go_down(self, trip: Trip, reason: str, now: float) -> None:
        state, astray = trip.state, trip.astray
        if state and state.fault == Fault.OFF_LANE:
            trip.astray = waypoints_near(self._roadmap, state.x, state.y)
        if not trip.down:
            trip.down, trip.goal, trip.outcome = True, None, Outcome.LOST
            if trip.path:
                self._right_of_way.stop_at_base(trip, now)
        elif (reason, astray) == (trip.reason, trip.astray):
            return
        trip.reason = reason
        self._routing.floor_changed(now)
        self._send(trip.progress())

    def take_back(self, trip: Trip, now: float) -> None:
        """An order to lift or lower may still be on its way to the robot. Only a new session settles its load."""
        if trip.may_act:
            self.open_session(trip, trip.reason, now)
        else:
            self._come_back(trip, now)

    def _come_back(self, trip: Trip, now: float) -> None:
        trip.down, trip.outcome, trip.reason, trip.astray, trip.moved_at = False, Outcome.DONE, "", (), now
        trip.may_act = False
        self._routing.floor_changed(now)
        self._right_of_way.release(trip, now, announce=True)
        self._send(trip.progress())

    def open_session(self, trip: Trip, reason: str, now: float) -> None:
        self.go_down(trip, reason, now)
        trip.joined, trip.session = False, trip.session + 1
        self._send(trip.route())

    def add(self, request: AddRobot, now: float) -> Reply:
        trip = self.trips.get(request.robot)
        if trip and not trip.removed:
            return Reply(Code.UNCHANGED, f"{trip.name} is in the fleet already")
        robot = self._find_robot(request.robot) if request.robot.strip() else None
        if robot is None:
            return Reply(Code.NOT_FOUND, f"the fleet file has no robot {request.robot!r}")
        if robot.limits.radius > self._layout.loaded_radius:
            return Reply(Code.INVALID, f"{robot.name} is wider than the floor was worked out for; that takes a restart")
        if sum(not other.removed for other in self.trips.values()) >= len(self._layout.places):
            return Reply(Code.CONFLICT, "the floor holds no more robots than it has storage places")
        if robot.simulated and not request.waypoint:
            return Reply(Code.INVALID, "a simulated robot needs a waypoint to start at")
        if refusal := self._unfit(request.waypoint, trip):
            return refusal
        trip = trip or self.enrol(robot)
        trip.outcome = Outcome.LOST
        return self._place(trip, request, now)

    def place(self, request: PlaceRobot, now: float) -> Reply:
        trip = self.trips.get(request.robot)
        if trip is None or trip.removed:
            return no_such_robot(request.robot)
        return _unless_at_rest(trip) or self._unfit(request.waypoint, trip) or self._place(trip, request, now)

    def remove(self, request: RemoveRobot, now: float) -> Reply:
        trip = self.trips.get(request.robot)
        if trip is None:
            return no_such_robot(request.robot)
        if trip.removed:
            return Reply(Code.UNCHANGED, f"{trip.name} was removed already")
        if refusal := _unless_at_rest(trip):
            return refusal
        self.strike_off(trip, now)
        return Reply(Code.OK, f"pod {trip.pod} is off the map until it is placed" if trip.pod else "")

    def strike_off(self, trip: Trip, now: float) -> None:
        trip.joined, trip.down, trip.goal, trip.placement, trip.astray = False, True, None, None, ()
        trip.outcome, trip.reason, trip.session = Outcome.REMOVED, "", trip.session + 1
        self._right_of_way.take_off(trip, now)
        self.awaited.discard(trip)
        self._routing.floor_changed(now)
        self._send(trip.route())
        self._send(trip.progress())

    def _place(self, trip: Trip, request: AddRobot | PlaceRobot, now: float) -> Reply:
        trip.state, trip.astray, trip.placement = None, (), None
        self.open_session(trip, "it has not reported since it was placed", now)
        if request.waypoint:
            waypoint = self._layout.waypoint_named[request.waypoint]
            self._right_of_way.put(trip, [waypoint], now)
            self._routing.floor_changed(now)
            trip.placement = Placement(trip.name, trip.session, *self._layout.points[waypoint], request.heading)
            self.awaited.discard(trip)
            self._send(trip.placement)
            self._send(trip.progress())
        return Reply()

    def _unfit(self, name: str, trip: Trip | None) -> Reply | None:
        if not name:
            return None
        if name not in self._layout.waypoint_named:
            return Reply(Code.NOT_FOUND, f"there is no waypoint {name!r}")
        holder = self._holder(self._layout.waypoint_named[name], trip)
        return Reply(Code.CONFLICT, f"{holder.name} is at {name}, or on its way through") if holder else None

    def _holder(self, waypoint: int, other_than: Trip | None) -> Trip | None:
        holder = self._right_of_way.timetable.holder(waypoint, other_than.index if other_than else NONE)
        return None if holder == NONE else self._right_of_way.trips[holder]

    def _refuse(self, trip: Trip, state: RobotState, reason: str, now: float) -> None:
        astray = waypoints_near(self._roadmap, state.x, state.y)
        if astray != trip.astray:
            trip.astray, trip.reason = astray, ""
        self.go_down(trip, reason, now)


def describe(state: RobotState) -> str:
    return state.fault.name.lower().replace("_", " ") + (f": {state.detail}" if state.detail else "")


def no_such_robot(name: str) -> Reply:
    return Reply(Code.NOT_FOUND, f"there is no robot {name!r}")


def _unless_at_rest(trip: Trip) -> Reply | None:
    resting = trip.outcome == Outcome.DONE and not trip.pod and (trip.goal is None or trip.goal.task != Task.FETCH)
    if trip.down or trip.halted or (resting and trip.step == trip.released):
        return None
    return Reply(Code.CONFLICT, f"{trip.name} is at work; stop it, or take it out of service first")
