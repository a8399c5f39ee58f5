"""The controller that owns the right of way: goals and robots' reports in, routes and progress out."""

import math
from collections.abc import Iterator, Mapping
from functools import partial

from rmfs_ros.controller import Controller, Handler, Message, Send, Service
from rmfs_ros.journal import NO_JOURNAL, Journal
from rmfs_ros.messages.floor import SetLane, SetZone
from rmfs_ros.messages.operations import AddRobot, PlaceRobot, RemoveRobot, SetStop
from rmfs_ros.messages.replies import Code, Reply
from rmfs_ros.messages.robots import NOWHERE, Activity, Fault, Outcome, Progress, RobotState, Route
from rmfs_ros.messages.tasks import FleetUpdate, Goal, Task
from rmfs_ros.roads.travel import TravelTimes
from rmfs_ros.traffic.floor_control import FloorControl
from rmfs_ros.traffic.registry import FindRobot, RobotRegistry, describe
from rmfs_ros.traffic.right_of_way import RightOfWay
from rmfs_ros.traffic.robots import TrafficRobot
from rmfs_ros.traffic.routing import Routing
from rmfs_ros.traffic.saving import TrafficSaver
from rmfs_ros.warehouse.robots import Robot
from rmfs_ros.warehouse.scenario import Scenario

ROUND = 2.0  # seconds between looks for delayed, stuck and silent robots
BATTERY_STEP = 0.005  # the change that the task allocator hears of
RECALL_AFTER = 10.0  # seconds in error, after which a robot gives back the floor that it was released
FIRST_WORD = 3  # times `silent_after`: how long a start waits for a robot of which it is known where it may be
HELD_BACK_FOR = 4  # times `down_after`: how long others wait for a robot that says what holds it back
SESSIONS_A_RUN = 1_000_000  # more than robots will ever open by restarting


class PathPlanner(Controller):
    """Routes nobody until it knows where every robot is, or may be.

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
        send = partial(self._save_and_send, send) if journal.durable else send
        super().__init__(send)
        settings = scenario.settings.traffic
        self._layout = scenario.layout
        self._down_after, self._silent_after = settings.down_after, silent_after
        self._travel = TravelTimes(scenario.layout)
        roadmap = self._travel.roadmap
        self._right_of_way = RightOfWay(roadmap, settings.release_distance, send)
        self._routing = Routing(self._travel, self._right_of_way, send, windowed=settings.planner == "whca")
        find_robot = find_robot or scenario.robot_named
        self._saver = TrafficSaver(roadmap, journal)
        stored = self._saver.decisions
        session = max(session, stored.get("session", -math.inf) + SESSIONS_A_RUN)
        self._session = session
        self._registry = RobotRegistry(roadmap, self._right_of_way, self._routing, find_robot, session, send)
        self._robots = self._registry.robots
        self._control = FloorControl(roadmap, self._registry, self._routing, send)
        self._control.fleet_stopped = stored.get("fleet_stopped", False)
        self._saver.restore_closures(self._control.closures)
        known = {robot.name: robot for robot in scenario.robots}
        for name in {**known, **stored.get("robots", {})}:
            self._enrol(known.get(name) or find_robot(name), name)
        self._started_at = math.inf
        self._round_at = self.wake_at = 0.0

    def handlers(self) -> Mapping[type, Handler]:
        return {RobotState: self._on_state, Goal: self._on_goal, FleetUpdate: self._on_fleet}

    def services(self) -> Mapping[type, Service]:
        services: dict[type, Service] = {
            SetLane: self._control.set_lane,
            SetZone: self._control.set_zone,
            SetStop: self._control.set_stop,
            AddRobot: self._add_robot,
            RemoveRobot: self._registry.remove,
            PlaceRobot: self._registry.place,
        }
        return {kind: partial(self._serve, service) for kind, service in services.items()}

    def wake(self, now: float) -> None:
        self.wake_at = math.inf
        if self._started_at == math.inf:
            self._started_at = now
            self._routing.floor_changed(now)
            self._save()
            for robot in self._robots.values():
                self.send(robot.route())
        if not self._right_of_way.all_present:
            patience_ends = self._started_at + FIRST_WORD * self._silent_after
            for robot in list(self._registry.awaited) if now >= patience_ends else ():
                self._registry.give_up_waiting(robot)
            if self._registry.awaited:
                self.wake_at = patience_ends if now < patience_ends else math.inf
                return
            self._registry.start(now)
        if now >= self._round_at:
            busy = self._registry.retry_joins(now - self._silent_after, now) | self._watch(now)
            self._routing.recall_those_in_danger(now)
            busy |= self._control.announce_zones()
            self._routing.improve(now)
            self._round_at = now + ROUND if busy or self._silent_after < math.inf else math.inf
        if self._routing.pending:
            self._routing.route_pending(now)
            self._round_at = min(self._round_at, now + ROUND)
        self.wake_at = min(self._round_at, self._routing.next_try_at)

    def standing(self, now: float) -> Iterator[Message]:
        if self._started_at == math.inf:
            return
        yield self._travel.blockage
        yield self._control.closed_zones()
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

    def _enrol(self, entry: Robot | None, name: str) -> None:
        # One that is gone from the fleet file may still stand on the floor, so it counts until it is removed.
        robot = self._registry.enrol(entry or Robot(name, NOWHERE, limits=self._layout.robot_limits))
        stored = self._saver.decisions.get("robots", {}).get(name, {})
        robot.stopped = stored.get("stopped", stored.get("halted", False) and not self._control.fleet_stopped)
        robot.resumes_by_name = stored.get("resumes_by_name", False)
        robot.halted = robot.stopped or self._control.fleet_stopped
        if stored.get("removed"):
            robot.outcome, robot.reason = Outcome.REMOVED, ""
            return
        if entry and entry.waypoint != NOWHERE and not stored:
            robot.inherited = (entry.waypoint,)
        self._registry.awaited.add(robot)
        if self._saver.restore_floor(robot):
            self._registry.give_up_waiting(robot)
        if robot.placement:
            self._right_of_way.put(robot, robot.inherited, 0.0)
            robot.inherited, robot.reason = (), "it has not reported since it was placed"

    def _save(self) -> None:
        self._saver.save_decisions(
            self._session, self._control.fleet_stopped, self._control.closures, self._robots.values()
        )

    def _save_and_send(self, send: Send, message: Message) -> None:
        if type(message) in (Route, Progress):
            self._saver.save_floor(self._robots[message.robot])
        send(message)

    def _add_robot(self, request: AddRobot, now: float) -> Reply:
        reply = self._registry.add(request, now)
        if reply.code == Code.OK:
            robot = self._robots[request.robot]
            robot.stopped, robot.resumes_by_name, robot.halted = False, False, self._control.fleet_stopped
            self.send(robot.route())
        return reply

    def _on_fleet(self, update: FleetUpdate, now: float) -> None:
        self._routing.note_pods(update, now)
        if self._routing.pending:
            self.wake_at = min(self.wake_at, max(now, self._routing.next_try_at))

    def _on_goal(self, goal: Goal, now: float) -> None:
        robot = self._robots.get(goal.robot)
        if not 0 <= goal.waypoint < len(self._layout.points):
            raise ValueError(f"there is no waypoint {goal.waypoint}")
        if robot is None or robot.down or robot.may_act:
            return
        if goal != robot.goal and goal.goal_id >= robot.newest_goal and robot.suits(goal):
            if robot.goal is None:  # it has just joined, which gives it no lead over those with earlier goals
                self._routing.pending.pop(robot, None)
            robot.newest_goal = goal.goal_id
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
        if not robot.joined:
            self._registry.hear_unjoined(robot, state, now)
        elif state.session == 0:
            robot.state = state
            self._registry.open_session(robot, "it has restarted", now)
        self.wake_at = now

    def _follow(self, robot: TrafficRobot, state: RobotState, now: float) -> None:
        if state.step > robot.released:
            raise ValueError(f"{state.robot} reports step {state.step}, but is only released to {robot.released}")
        moved = state.step > robot.step
        changed = moved and self._right_of_way.passed(robot, state.step, now)
        if state.pod != robot.pod:
            self._routing.pods.note_load(robot.pod, state.pod, robot.waypoint)
            robot.pod, changed = state.pod, True
        if abs(state.battery - robot.battery) >= BATTERY_STEP:
            robot.battery, changed = state.battery, True
        if state.activity == Activity.ERROR:
            self._registry.go_down(robot, describe(state), now)
            self.wake_at = now
        elif self._registry.is_off_its_way(robot, state):
            self._registry.go_down(robot, f"it is at ({state.x:.2f}, {state.y:.2f}), off its route", now)
            self._routing.recall(robot, now)
        elif robot.down:
            arrived = state.activity == Activity.STANDING and state.step == robot.released
            if (arrived or moved) and not robot.halted:
                self._registry.take_back(robot, now)
                self.wake_at = now
        else:
            if not moved or robot.held_back_since < math.inf or robot.obstructs:
                self._note_wait(robot, state, moved, now)
            if robot.goal and state.goal_done == robot.goal.goal_id and robot.outcome == Outcome.UNDER_WAY:
                failed = robot.goal.task == Task.FETCH and (state.fault == Fault.LIFT_FAILED or not state.pod)
                robot.outcome, robot.reason = (Outcome.FAILED, describe(state)) if failed else (Outcome.DONE, "")
                self._routing.pending.pop(robot, None)
                robot.may_act, changed = False, True
            if changed or (moved and robot.outcome != Outcome.UNDER_WAY):
                self.send(robot.progress())

    def _note_wait(self, robot: TrafficRobot, state: RobotState, moved: bool, now: float) -> None:
        """A robot that says what it waits for, such as its protective field, is never lost for that."""
        if state.held_back and not moved:
            robot.held_back_since = min(robot.held_back_since, now)
            robot.moved_at = robot.moved_at if robot.halted else now
            return
        robot.held_back_since = math.inf
        if robot.obstructs:
            self._routing.set_obstructs(robot, False, now)
            self.wake_at = now

    def _watch(self, now: float) -> bool:
        """Finds robots that are silent, or have all they need to go on and do not. Returns whether any has work."""
        busy, under_way = False, Outcome.UNDER_WAY
        for robot in self._robots.values():
            if robot.down:
                stands = robot.stopped or (robot.state and robot.state.activity == Activity.ERROR)
                if robot.joined and stands and robot.released > max(robot.step, 1):
                    busy = True
                    if now - robot.moved_at > RECALL_AFTER:
                        self._routing.recall(robot, now)
                continue
            acting = robot.routed and robot.outcome == under_way
            free_to_go = robot.released > robot.step or (acting and robot.fully_released)
            free_to_go |= robot.stopped and robot.outcome in (Outcome.UNDER_WAY, Outcome.CUT_OFF)
            busy = busy or acting or free_to_go
            overdue = now - robot.moved_at - self._down_after
            if now - robot.heard_at > self._silent_after:
                self._registry.go_down(robot, "it is silent", now)
            elif not free_to_go or self._control.fleet_stopped:
                continue
            elif overdue > 0 and overdue > self._next_step_takes(robot):
                self._registry.go_down(robot, "it is stopped" if robot.halted else "it makes no progress", now)
            elif now - robot.held_back_since > HELD_BACK_FOR * self._down_after and robot.is_waited_for:
                self._routing.set_obstructs(robot, True, now)
        return busy

    def _next_step_takes(self, robot: TrafficRobot) -> float:
        limits, points = robot.limits, [self._layout.points[waypoint] for waypoint in robot.held[:2]]
        driving = math.dist(points[0], points[-1]) / limits.max_speed + limits.max_speed / limits.acceleration
        return driving + limits.full_turn_time / 2 + limits.lift_time
