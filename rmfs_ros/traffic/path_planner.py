"""The controller that owns the right of way: goals and robots' reports in, routes and progress out."""

import math
from collections.abc import Iterator, Mapping
from functools import partial

from rmfs_ros.controller import Controller, Handler, Message, Send, Service
from rmfs_ros.journal import NO_JOURNAL, Journal, Record
from rmfs_ros.messages.floor import Lane, SetLane
from rmfs_ros.messages.operations import AddRobot, PlaceRobot, RemoveRobot, SetStop
from rmfs_ros.messages.replies import Code, Reply
from rmfs_ros.messages.robots import NOWHERE, Activity, Fault, Outcome, RobotState
from rmfs_ros.messages.tasks import FleetUpdate, Goal, Task
from rmfs_ros.roads.travel import TravelTimes
from rmfs_ros.traffic.attendance import Attendance, FindRobot, describe, no_such_robot
from rmfs_ros.traffic.right_of_way import RightOfWay
from rmfs_ros.traffic.routing import Routing
from rmfs_ros.traffic.trips import Trip
from rmfs_ros.warehouse.robots import Robot
from rmfs_ros.warehouse.scenario import Scenario

ROUND = 2.0  # seconds between looks for delayed, stuck and silent robots
BATTERY_STEP = 0.005  # the change that the task allocator hears of
SESSIONS_A_RUN = 1_000_000  # more than robots will ever open by restarting


class PathPlanner(Controller):
    """Routes nobody until every robot has said where it is.

    `session` must be higher than at any earlier start. A robot is lost after `silent_after` seconds with no report.
    """

    def __init__(
        self,
        scenario: Scenario,
        send: Send,
        session: int,
        silent_after: float = math.inf,
        find_robot: FindRobot | None = None,
        journal: Journal = NO_JOURNAL,
    ) -> None:
        super().__init__(send)
        settings = scenario.settings.traffic
        self._layout = scenario.layout
        self._down_after, self._silent_after = settings.down_after, silent_after
        self._travel = TravelTimes(scenario.layout)
        roadmap = self._travel.roadmap
        self._right_of_way = RightOfWay(roadmap, settings.release_distance, send)
        self._routing = Routing(self._travel, self._right_of_way, send, windowed=settings.planner == "whca")
        find_robot = find_robot or scenario.robot_named
        self._journal = journal
        stored = journal.load("controllers").get("path_planner", {})
        session = max(session, stored.get("session", -math.inf) + SESSIONS_A_RUN)
        self._session = session
        self._attendance = Attendance(roadmap, self._right_of_way, self._routing, find_robot, session, send)
        self._trips = self._attendance.trips
        self._fleet_stopped: bool = stored.get("fleet_stopped", False)
        known = {robot.name: robot for robot in scenario.robots}
        for name in {**known, **stored.get("robots", {})}:
            self._enrol(known.get(name) or find_robot(name), name, stored.get("robots", {}).get(name, {}))
        named = self._layout.waypoint_named
        closed = [ends for ends in stored.get("closed_lanes", ()) if named.keys() >= set(ends)]
        self._routing.closed_lanes = {Lane(named[tail], named[head]) for tail, head in closed}
        self._greeted = False
        self._round_at = self.wake_at = 0.0

    def handlers(self) -> Mapping[type, Handler]:
        return {RobotState: self._on_state, Goal: self._on_goal, FleetUpdate: self._on_fleet}

    def services(self) -> Mapping[type, Service]:
        services: dict[type, Service] = {
            SetLane: self.set_lane,
            SetStop: self.set_stop,
            AddRobot: self._add_robot,
            RemoveRobot: self._attendance.remove,
            PlaceRobot: self._attendance.place,
        }
        return {kind: partial(self._serve, service) for kind, service in services.items()}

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
        self._routing.floor_changed(now)
        return Reply()

    def set_stop(self, request: SetStop, now: float) -> Reply:
        if not request.robot:
            self._fleet_stopped = request.stopped
        elif request.robot not in self._trips:
            return no_such_robot(request.robot)
        elif self._fleet_stopped and not request.stopped:
            return Reply(Code.CONFLICT, "the whole fleet is stopped; resume that")
        trips = [self._trips[request.robot]] if request.robot else list(self._trips.values())
        changing = [trip for trip in trips if trip.halted != request.stopped]
        for trip in changing:
            trip.halted, trip.moved_at = request.stopped, now
            self.send(trip.route())
        return Reply() if changing else Reply(Code.UNCHANGED, "stopped already" if request.stopped else "not stopped")

    def wake(self, now: float) -> None:
        self.wake_at = math.inf
        if not self._greeted:
            self._greeted = True
            self._routing.floor_changed(now)
            self._save()
            for trip in self._trips.values():
                self.send(trip.route())
        if self._attendance.awaited:
            return
        if not self._right_of_way.all_present:
            self._right_of_way.start(now)
        if now >= self._round_at:
            busy = self._watch(now)
            self._routing.improve(now)
            self._round_at = now + ROUND if busy or self._silent_after < math.inf else math.inf
        if self._routing.pending:
            self._routing.route_pending(now)
            self._round_at = min(self._round_at, now + ROUND)
        self.wake_at = min(self._round_at, self._routing.next_try_at)

    def standing(self, now: float) -> Iterator[Message]:
        if not self._greeted:
            return
        yield self._travel.blockage
        for trip in self._trips.values():
            if trip.placement:
                yield trip.placement
            yield trip.route()
            yield trip.progress()

    def _serve(self, service: Service, request: Message, now: float) -> Message:
        self.wake_at = self._round_at = now
        reply = service(request, now)
        self._save()
        return reply

    def _enrol(self, robot: Robot | None, name: str, stored: Record) -> None:
        # One that is gone from the fleet file may still stand on the floor, so it is awaited until it is removed.
        trip = self._attendance.enrol(robot or Robot(name, NOWHERE, limits=self._layout.robot_limits))
        trip.halted = stored.get("halted", self._fleet_stopped)
        if stored.get("removed"):
            trip.outcome, trip.reason = Outcome.REMOVED, ""
        else:
            self._attendance.awaited.add(trip)

    def _save(self) -> None:
        """What operators decided. Routes are not kept: robots say where they are, and are routed anew."""
        record = {
            "session": self._session,
            "fleet_stopped": self._fleet_stopped,
            "closed_lanes": [[self._layout.names[end] for end in lane] for lane in sorted(self._routing.closed_lanes)],
            "robots": {name: {"halted": trip.halted, "removed": trip.removed} for name, trip in self._trips.items()},
        }
        self._journal.put("controllers", "path_planner", record)

    def _add_robot(self, request: AddRobot, now: float) -> Reply:
        reply = self._attendance.add(request, now)
        if reply.code == Code.OK:
            self._trips[request.robot].halted = self._fleet_stopped
        return reply

    def _on_fleet(self, update: FleetUpdate, now: float) -> None:
        self._routing.note_pods(update, now)

    def _on_goal(self, goal: Goal, now: float) -> None:
        trip = self._trips.get(goal.robot)
        if not 0 <= goal.waypoint < len(self._layout.points):
            raise ValueError(f"there is no waypoint {goal.waypoint}")
        if trip is None or trip.down or trip.may_act:
            return
        if goal != trip.goal and trip.suits(goal):
            trip.goal, trip.outcome, trip.reason, trip.improvements = goal, Outcome.UNDER_WAY, "", 0
            self._routing.want_route(trip, now)
            self.wake_at = now

    def _on_state(self, state: RobotState, now: float) -> None:
        trip = self._trips.get(state.robot)
        if trip is None or trip.removed:
            return
        trip.heard_at = now
        if state.session == trip.session and trip.joined:
            trip.state = state
            self._follow(trip, state, now)
            return
        if state.session == trip.session:
            trip.state = state
            self._attendance.join(trip, state, now)
        elif trip.joined and state.session == 0:
            self._attendance.open_session(trip, "it has restarted", now)
        elif state.activity == Activity.ERROR and not trip.joined:
            self._attendance.go_down(trip, describe(state), now)
        self.wake_at = now

    def _follow(self, trip: Trip, state: RobotState, now: float) -> None:
        if state.step > trip.released:
            raise ValueError(f"{state.robot} reports step {state.step}, but is only released to {trip.released}")
        moved = state.step > trip.step
        changed = moved and self._right_of_way.passed(trip, state.step, now)
        if state.pod != trip.pod:
            trip.pod, changed = state.pod, True
        if abs(state.battery - trip.battery) >= BATTERY_STEP:
            trip.battery, changed = state.battery, True
        if state.activity == Activity.ERROR:
            self._attendance.go_down(trip, describe(state), now)
            self.wake_at = now
        elif trip.down:
            arrived = state.activity == Activity.STANDING and state.step == trip.released
            if (arrived or moved) and not trip.halted:
                self._attendance.take_back(trip, now)
                self.wake_at = now
        else:
            if trip.goal and state.goal_done == trip.goal.goal_id and trip.outcome == Outcome.UNDER_WAY:
                failed = trip.goal.task == Task.FETCH and (state.fault == Fault.LIFT_FAILED or not state.pod)
                trip.outcome, trip.reason = (Outcome.FAILED, describe(state)) if failed else (Outcome.DONE, "")
                self._routing.pending.pop(trip, None)
                trip.may_act, changed = False, True
            if changed or (moved and trip.outcome != Outcome.UNDER_WAY):
                self.send(trip.progress())

    def _watch(self, now: float) -> bool:
        """Finds robots that are silent, or have all they need to go on and do not. Returns whether any has work."""
        busy = False
        for trip in self._trips.values():
            if trip.down:
                continue
            acting = trip.routed and trip.outcome == Outcome.UNDER_WAY
            free_to_go = trip.released > trip.step or (acting and trip.fully_released)
            busy = busy or acting or free_to_go
            overdue = now - trip.moved_at - self._down_after
            if now - trip.heard_at > self._silent_after:
                self._attendance.go_down(trip, "it is silent", now)
            elif free_to_go and overdue > 0 and not self._fleet_stopped and overdue > self._next_step_takes(trip):
                self._attendance.go_down(trip, "it is stopped" if trip.halted else "it makes no progress", now)
        return busy

    def _next_step_takes(self, trip: Trip) -> float:
        limits, points = trip.limits, [self._layout.points[waypoint] for waypoint in trip.held[:2]]
        driving = math.dist(points[0], points[-1]) / limits.max_speed + limits.max_speed / limits.acceleration
        return driving + limits.full_turn_time / 2 + limits.lift_time
