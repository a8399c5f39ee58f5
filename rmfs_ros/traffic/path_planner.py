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
from rmfs_ros.traffic.registry import FindRobot, RobotRegistry, describe, no_such_robot
from rmfs_ros.traffic.right_of_way import RightOfWay
from rmfs_ros.traffic.robots import TrafficRobot
from rmfs_ros.traffic.routing import Routing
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
        self._registry = RobotRegistry(roadmap, self._right_of_way, self._routing, find_robot, session, send)
        self._robots = self._registry.robots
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
            RemoveRobot: self._registry.remove,
            PlaceRobot: self._registry.place,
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
        elif request.robot not in self._robots:
            return no_such_robot(request.robot)
        elif self._fleet_stopped and not request.stopped:
            return Reply(Code.CONFLICT, "the whole fleet is stopped; resume that")
        robots = [self._robots[request.robot]] if request.robot else list(self._robots.values())
        changing = [robot for robot in robots if robot.halted != request.stopped]
        for robot in changing:
            robot.halted, robot.moved_at = request.stopped, now
            self.send(robot.route())
        return Reply() if changing else Reply(Code.UNCHANGED, "stopped already" if request.stopped else "not stopped")

    def wake(self, now: float) -> None:
        self.wake_at = math.inf
        if not self._greeted:
            self._greeted = True
            self._routing.floor_changed(now)
            self._save()
            for robot in self._robots.values():
                self.send(robot.route())
        if self._registry.awaited:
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
        for robot in self._robots.values():
            if robot.placement:
                yield robot.placement
            yield robot.route()
            yield robot.progress()

    def _serve(self, service: Service, request: Message, now: float) -> Message:
        self.wake_at = self._round_at = now
        reply = service(request, now)
        self._save()
        return reply

    def _enrol(self, entry: Robot | None, name: str, stored: Record) -> None:
        # One that is gone from the fleet file may still stand on the floor, so it is awaited until it is removed.
        robot = self._registry.enrol(entry or Robot(name, NOWHERE, limits=self._layout.robot_limits))
        robot.halted = stored.get("halted", self._fleet_stopped)
        if stored.get("removed"):
            robot.outcome, robot.reason = Outcome.REMOVED, ""
        else:
            self._registry.awaited.add(robot)

    def _save(self) -> None:
        """What operators decided. Routes are not kept: robots say where they are, and are routed anew."""
        record = {
            "session": self._session,
            "fleet_stopped": self._fleet_stopped,
            "closed_lanes": [[self._layout.names[end] for end in lane] for lane in sorted(self._routing.closed_lanes)],
            "robots": {
                name: {"halted": robot.halted, "removed": robot.removed} for name, robot in self._robots.items()
            },
        }
        self._journal.put("controllers", "path_planner", record)

    def _add_robot(self, request: AddRobot, now: float) -> Reply:
        reply = self._registry.add(request, now)
        if reply.code == Code.OK:
            self._robots[request.robot].halted = self._fleet_stopped
        return reply

    def _on_fleet(self, update: FleetUpdate, now: float) -> None:
        self._routing.note_pods(update, now)

    def _on_goal(self, goal: Goal, now: float) -> None:
        robot = self._robots.get(goal.robot)
        if not 0 <= goal.waypoint < len(self._layout.points):
            raise ValueError(f"there is no waypoint {goal.waypoint}")
        if robot is None or robot.down or robot.may_act:
            return
        if goal != robot.goal and robot.suits(goal):
            robot.goal, robot.outcome, robot.reason, robot.improvements = goal, Outcome.UNDER_WAY, "", 0
            self._routing.want_route(robot, now)
            self.wake_at = now

    def _on_state(self, state: RobotState, now: float) -> None:
        robot = self._robots.get(state.robot)
        if robot is None or robot.removed:
            return
        robot.heard_at = now
        if state.session == robot.session and robot.joined:
            robot.state = state
            self._follow(robot, state, now)
            return
        if state.session == robot.session:
            robot.state = state
            self._registry.join(robot, state, now)
        elif robot.joined and state.session == 0:
            self._registry.open_session(robot, "it has restarted", now)
        elif state.activity == Activity.ERROR and not robot.joined:
            self._registry.go_down(robot, describe(state), now)
        self.wake_at = now

    def _follow(self, robot: TrafficRobot, state: RobotState, now: float) -> None:
        if state.step > robot.released:
            raise ValueError(f"{state.robot} reports step {state.step}, but is only released to {robot.released}")
        moved = state.step > robot.step
        changed = moved and self._right_of_way.passed(robot, state.step, now)
        if state.pod != robot.pod:
            robot.pod, changed = state.pod, True
        if abs(state.battery - robot.battery) >= BATTERY_STEP:
            robot.battery, changed = state.battery, True
        if state.activity == Activity.ERROR:
            self._registry.go_down(robot, describe(state), now)
            self.wake_at = now
        elif robot.down:
            arrived = state.activity == Activity.STANDING and state.step == robot.released
            if (arrived or moved) and not robot.halted:
                self._registry.take_back(robot, now)
                self.wake_at = now
        else:
            if robot.goal and state.goal_done == robot.goal.goal_id and robot.outcome == Outcome.UNDER_WAY:
                failed = robot.goal.task == Task.FETCH and (state.fault == Fault.LIFT_FAILED or not state.pod)
                robot.outcome, robot.reason = (Outcome.FAILED, describe(state)) if failed else (Outcome.DONE, "")
                self._routing.pending.pop(robot, None)
                robot.may_act, changed = False, True
            if changed or (moved and robot.outcome != Outcome.UNDER_WAY):
                self.send(robot.progress())

    def _watch(self, now: float) -> bool:
        """Finds robots that are silent, or have all they need to go on and do not. Returns whether any has work."""
        busy = False
        for robot in self._robots.values():
            if robot.down:
                continue
            acting = robot.routed and robot.outcome == Outcome.UNDER_WAY
            free_to_go = robot.released > robot.step or (acting and robot.fully_released)
            busy = busy or acting or free_to_go
            overdue = now - robot.moved_at - self._down_after
            if now - robot.heard_at > self._silent_after:
                self._registry.go_down(robot, "it is silent", now)
            elif free_to_go and overdue > 0 and not self._fleet_stopped and overdue > self._next_step_takes(robot):
                self._registry.go_down(robot, "it is stopped" if robot.halted else "it makes no progress", now)
        return busy

    def _next_step_takes(self, robot: TrafficRobot) -> float:
        limits, points = robot.limits, [self._layout.points[waypoint] for waypoint in robot.held[:2]]
        driving = math.dist(points[0], points[-1]) / limits.max_speed + limits.max_speed / limits.acceleration
        return driving + limits.full_turn_time / 2 + limits.lift_time
