"""The controller that owns the right of way: goals and robots' reports in, routes and progress out."""

import math
from collections.abc import Iterator, Mapping

from rmfs_ros.controller import Controller, Handler, Message, Send, Service
from rmfs_ros.messages.floor import Lane, SetLane
from rmfs_ros.messages.replies import Code, Reply
from rmfs_ros.messages.robots import Activity, Outcome, RobotState
from rmfs_ros.messages.tasks import FleetUpdate, Goal
from rmfs_ros.roads.locate import locate
from rmfs_ros.roads.travel import TravelTimes
from rmfs_ros.traffic.right_of_way import RightOfWay
from rmfs_ros.traffic.routing import Routing
from rmfs_ros.traffic.trips import Trip
from rmfs_ros.warehouse.scenario import Scenario

ROUND = 2.0  # seconds between looks for delayed and down robots


class PathPlanner(Controller):
    """Routes nobody until every robot has said where it is."""

    def __init__(self, scenario: Scenario, send: Send, session: int) -> None:
        super().__init__(send)
        self._layout = scenario.layout
        self._down_after = scenario.settings.traffic.down_after
        self._travel = TravelTimes(scenario.layout)
        self._right_of_way = RightOfWay(self._travel.roadmap, scenario.settings.traffic.release_distance, send)
        self._routing = Routing(self._travel, self._right_of_way, send, scenario.settings.traffic.planner == "whca")
        self._trips = {
            robot.name: self._right_of_way.add(robot.name, robot.limits, session) for robot in scenario.robots
        }
        self._unplaced = set(self._trips.values())
        self._greeted = False
        self._round_at = math.inf
        self.wake_at = 0.0

    def handlers(self) -> Mapping[type, Handler]:
        return {RobotState: self._on_state, Goal: self._on_goal, FleetUpdate: self._on_fleet}

    def services(self) -> Mapping[type, Service]:
        return {SetLane: self.set_lane}

    def set_lane(self, request: SetLane, now: float) -> Reply:
        """A robot that is already released onto the lane still drives it."""
        for name in (request.start, request.end):
            if name not in self._layout.waypoint_named:
                return Reply(Code.NOT_FOUND, f"there is no waypoint {name!r}")
        start, end = self._layout.waypoint_named[request.start], self._layout.waypoint_named[request.end]
        lanes = {lane for lane in (Lane(start, end), Lane(end, start)) if lane in self._layout.lanes}
        if not lanes:
            return Reply(Code.NOT_FOUND, f"no lane joins {request.start!r} and {request.end!r}")
        before = self._routing.closed_lanes
        self._routing.closed_lanes = before | lanes if request.closed else before - lanes
        if self._routing.closed_lanes == before:
            return Reply(Code.UNCHANGED, f"the lane is {'closed' if request.closed else 'open'} already")
        self._floor_changed(now)
        return Reply()

    def wake(self, now: float) -> None:
        self.wake_at = math.inf
        if not self._greeted:
            self._greeted = True
            for trip in self._trips.values():
                self.send(trip.route())
        if self._unplaced:
            return
        if now >= self._round_at:
            busy = self._watch(now)
            self._routing.improve(now)
            self._round_at = now + ROUND if busy else math.inf
        if self._routing.pending:
            self._routing.route_pending(now)
            self._round_at = min(self._round_at, now + ROUND)
        self.wake_at = min(self._round_at, self._routing.next_try_at)

    def standing(self, now: float) -> Iterator[Message]:
        yield self._travel.blockage
        for trip in self._trips.values():
            yield trip.route()
            if trip not in self._unplaced:
                yield trip.progress()

    def _on_fleet(self, update: FleetUpdate, now: float) -> None:
        self._routing.pod_places.update((pod.pod, pod.waypoint) for pod in update.pods)

    def _on_goal(self, goal: Goal, now: float) -> None:
        trip = self._trips[goal.robot]
        if not 0 <= goal.waypoint < len(self._layout.points):
            raise ValueError(f"there is no waypoint {goal.waypoint}")
        if trip.joined and not trip.down and goal != trip.goal:
            trip.goal, trip.outcome, trip.improvements = goal, Outcome.UNDER_WAY, 0
            self._routing.want_route(trip, now)
            self.wake_at = now

    def _on_state(self, state: RobotState, now: float) -> None:
        trip = self._trips[state.robot]
        if state.session != trip.session:
            if trip.joined and state.session == 0:
                self._rebooted(trip, now)
            return
        trip.state = state
        if not trip.joined:
            self._join(trip, state, now)
            return
        if state.step > trip.released:
            raise ValueError(f"{state.robot} reports step {state.step}, but is only released to {trip.released}")
        moved = state.step > trip.step
        changed = moved and self._right_of_way.passed(trip, state.step, now)
        if state.pod != trip.pod:
            trip.pod, changed = state.pod, True
        if trip.down:
            if moved or (state.activity == Activity.STANDING and state.step == trip.released):
                self._come_back(trip, now)
            return
        if trip.goal and state.goal_done == trip.goal.goal_id and trip.outcome != Outcome.DONE:
            trip.outcome, changed = Outcome.DONE, True
            self._routing.pending.pop(trip, None)
        if changed or (moved and trip.outcome != Outcome.UNDER_WAY):
            self.send(trip.progress())
        if state.activity == Activity.ERROR:
            self._go_down(trip, now)

    def _join(self, trip: Trip, state: RobotState, now: float) -> None:
        waypoints = locate(self._travel.roadmap, state.x, state.y, state.theta)
        if not waypoints:
            raise ValueError(f"{state.robot} is at ({state.x:.2f}, {state.y:.2f}), which is on no lane")
        self._right_of_way.put(trip, waypoints, now)
        trip.joined, trip.pod = True, state.pod
        self._unplaced.discard(trip)
        self._come_back(trip, now)

    def _rebooted(self, trip: Trip, now: float) -> None:
        """The robot keeps the floor it held until it has said where it is."""
        self._go_down(trip, now)
        trip.joined, trip.session = False, trip.session + 1
        self.send(trip.route())

    def _watch(self, now: float) -> bool:
        """Finds robots that have all they need to go on and do not. Returns whether any has work."""
        busy = False
        for trip in self._trips.values():
            acting = trip.routed and trip.outcome == Outcome.UNDER_WAY
            free_to_go = trip.released > trip.step or (acting and trip.fully_released)
            if not trip.down and (acting or free_to_go):
                busy = True
                if free_to_go and now - trip.moved_at > self._down_after + self._next_step_takes(trip, now):
                    self._go_down(trip, now)
        return busy

    def _next_step_takes(self, trip: Trip, now: float) -> float:
        if now - trip.moved_at <= self._down_after:
            return 0.0
        limits, points = trip.limits, [self._layout.points[waypoint] for waypoint in trip.held[:2]]
        driving = math.dist(points[0], points[-1]) / limits.max_speed + limits.max_speed / limits.acceleration
        return driving + limits.full_turn_time / 2 + limits.lift_time

    def _go_down(self, trip: Trip, now: float) -> None:
        if not trip.down:
            trip.down, trip.goal, trip.outcome = True, None, Outcome.LOST
            self._right_of_way.stop_at_base(trip, now)
            self._floor_changed(now)
            self.send(trip.progress())

    def _come_back(self, trip: Trip, now: float) -> None:
        trip.down, trip.outcome, trip.moved_at = False, Outcome.DONE, now
        self._floor_changed(now)
        self._right_of_way.release(trip, now, announce=True)
        self.send(trip.progress())

    def _floor_changed(self, now: float) -> None:
        self._routing.floor_changed(now)
        self.wake_at = now
