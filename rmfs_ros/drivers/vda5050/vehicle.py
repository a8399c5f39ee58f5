"""One vehicle, seen as a robot: sessions, stops and faults."""

import math
from collections.abc import Callable, Container

from rmfs_ros.drivers.vda5050.cargo import Cargo
from rmfs_ros.drivers.vda5050.channel import Channel, Json
from rmfs_ros.drivers.vda5050.charging import Charging
from rmfs_ros.drivers.vda5050.factsheet import misfits
from rmfs_ros.drivers.vda5050.incoming import Factsheet, Position, State
from rmfs_ros.drivers.vda5050.order import Style
from rmfs_ros.drivers.vda5050.order_tracker import Derailed, OrderTracker
from rmfs_ros.drivers.vda5050.pause import Pause
from rmfs_ros.drivers.vda5050.session_setup import SessionSetup, has_order, pose_parameters
from rmfs_ros.drivers.vda5050.status import VehicleStatus
from rmfs_ros.journal import Record
from rmfs_ros.messages.robots import ROUTE_TIMEOUT, Activity, Fault, Placement, RobotState, Route
from rmfs_ros.warehouse.layout import Layout

Trouble = tuple[Fault, str]
_RETRY_AFTER = 20.0  # seconds with an order that does not work, after which it is given up for a new session


class Vehicle:
    """It is either opening a session, or following orders in one, or at rest in session 0, waiting for one.

    The driver stops a vehicle by cancelling its order, and pauses it only for an operator or when it runs off its
    lanes. A person who pauses a vehicle that is paused already leaves no trace, and the driver would lift both.
    """

    def __init__(
        self,
        name: str,
        channel: Channel,
        style: Style,
        layout: Layout,
        pods: Container[str],
        complain: Callable[[str, str], None],
        stored: Record,
    ) -> None:
        self.name, self.channel = name, channel
        self._pause = Pause(channel, stored.get("paused_in"), remembered=bool(stored))
        self.status = VehicleStatus(channel, style, self._pause)
        self._style, self._layout, self._complain = style, layout, complain
        self._cargo = Cargo(style.profile, pods, stored)
        self._charging = Charging(channel, style.profile)
        self._setup: SessionSetup | None = SessionSetup(channel)
        self._tracker: OrderTracker | None = None
        self._session = self._newest_session = 0
        self._newest_route = (0, 0)
        self._route_at = math.inf
        self._stopped = self._stopped_by_name = False
        self._runaway: Trouble | None = None
        self._order_worked_at = math.inf
        self._placement: Placement | None = None

    def record(self) -> Record:
        """What the vehicle cannot tell a restarted driver."""
        return {"paused_in": self._pause.held_in, **self._cargo.record()}

    def follow(self, route: Route, now: float) -> None:
        if (route.session, route.serial) < self._newest_route:
            return
        self._newest_route, self._route_at = (route.session, route.serial), now
        self._stopped, self._stopped_by_name = route.halt and not route.recall, route.by_name
        if not route.waypoints:
            # The path planner may never have let it join the session that it has dropped out of.
            if route.session > self._newest_session or (route.session == self._newest_session and not self._session):
                self._newest_session = route.session
                self._set_up(route.session)
        elif self._tracker and route.session == self._session:
            try:
                self._tracker.follow(route)
            except Derailed as reason:
                self._start_over(str(reason))

    def place(self, placement: Placement) -> None:
        under_way = self._tracker and self._tracker.route and placement.session == self._session
        if placement.session < self._newest_session or placement == self._placement or under_way:
            return
        self._placement, points = placement, self._layout.points
        nearest = min(range(len(points)), key=lambda each: math.dist(points[each], (placement.x, placement.y)))
        node = self._layout.names[nearest]
        self._newest_session, self._runaway = placement.session, None
        pose = pose_parameters(placement.x, placement.y, placement.theta, self._style.map_id, node)
        self._set_up(placement.session, pose)

    def hear(self, state: State, now: float) -> None:
        try:
            if self._tracker and not state.takes_commands:
                raise Derailed(f"it is in {state.operating_mode} mode")
            if self._tracker:
                self._tracker.hear(state, now)
        except Derailed as reason:
            self._start_over(str(reason))
        if not self._tracker:
            self._cargo.hear(state)
        self.status.hear(state, now, travelling=self._tracker is not None)

    def read(self, factsheet: Factsheet) -> None:
        self.status.factsheet = factsheet
        for subject, remark in misfits(factsheet, self._style):
            self._complain(f"{self.name}'s {subject}", remark)

    def act(self, now: float) -> None:
        """Sends whatever is due."""
        status, state = self.status, self.status.state
        if state and not state.takes_commands:
            if self._setup:
                self._setup.hold(state, now)
            return
        if self._tracker and self._tracker.may_drive and (reason := self._reason_to_stand(now)):
            self._runaway = reason if reason[0] == Fault.OFF_LANE else None
            self._start_over(reason[1])
        live = state if status.is_live(now) else None
        if not (self._tracker and live and (trouble := self._tracker.trouble(live, now))):
            self._order_worked_at = now
        elif now - self._order_worked_at > _RETRY_AFTER:
            self._start_over(trouble[1])
        if self._setup and live and self._setup.settle(live, now) and status.is_located:
            self._setup = self._runaway = None
            if self._session:
                self._tracker = OrderTracker(status, self._layout.names, self._cargo, live)
        self._switch_pause(live, now)
        status.keep_up(now)
        if self._tracker and state and status.position:
            held = self._stopped or self._pause.active or state.safety_state.holds_back
            if held or self._reason_to_stand(now) or status.trouble(now):
                self._tracker.hold(now)
            else:
                self._go_on(self._tracker, state, status.position, now)

    def _switch_pause(self, live: State | None, now: float) -> None:
        setup = self._setup
        if live and self._stopped_by_name:
            self._pause.take_over(live)
        if (self._stopped or self._runaway) and not (setup and setup.needs_unpausing):
            self._pause.start(live, now)
        elif self._route_at < math.inf and not (setup and live and setup.may_still_drive(live)):
            self._pause.end(live, now)  # a restarted driver must first hear whether the stop still holds

    def _go_on(self, tracker: OrderTracker, state: State, position: Position, now: float) -> None:
        if tracker.needs_order(state) and not self._charging.switch_off(state, now):
            tracker.hold(now)
            return
        tracker.advance(state, position, now)
        if tracker.at_charger and not tracker.needs_order(state):
            self._charging.switch_on(state, now)
        else:
            self._charging.let_be()

    def trouble(self, now: float) -> Trouble | None:
        state, trouble = self.status.state, self.status.trouble(now)
        if trouble and trouble[0] == Fault.DISCONNECTED:
            return trouble
        if self._setup and state and (refusal := self._setup.refusal(state)):
            return Fault.VEHICLE, refusal
        if trouble := trouble or self._runaway or self._reason_to_stand(now):
            return trouble
        if obstacle := self._charging.cannot_stop or (self._setup and state and self._setup.delay(state, now)):
            return Fault.VEHICLE, obstacle
        return self._tracker.trouble(state, now) if self._tracker and state else None

    def report(self, now: float) -> RobotState | None:
        """None until the vehicle has spoken."""
        state, position, tracker = self.status.state, self.status.position, self._tracker
        if not state:
            return None
        activity, trouble = tracker.activity if tracker else Activity.STANDING, self.trouble(now)
        if trouble:
            activity = Activity.ERROR
        elif state.driving and activity == Activity.STANDING:
            activity = Activity.DRIVING
        elif self._stopped and self._pause.active and not state.driving:
            activity = Activity.HALTED
        fault, detail = trouble or self._hindrance(state)
        step, goal_done = (tracker.step, tracker.goal_done) if tracker else (0, 0)
        pose = (position.x, position.y, math.remainder(position.theta, math.tau)) if position else (0.0, 0.0, 0.0)
        speed = math.hypot(state.velocity.vx, state.velocity.vy) if state.velocity and state.driving else 0.0
        news = self._reported_session(state, now), step, goal_done, activity, self._cargo.pod
        battery = state.battery_state.level, state.battery_state.charging
        fault = fault if position else Fault.NOT_LOCATED
        return RobotState(self.name, *news, *pose, speed, self.status.odometer, fault, detail, *battery)

    def _reported_session(self, state: State, now: float) -> int:
        """A new number frees the floor of the old route, so it must be known where the vehicle has come to rest."""
        takes_no_order = state.operating_mode != "INTERVENED" and not state.takes_commands
        known = self.status.is_live(now) and self.status.is_located
        dropped = takes_no_order and known and not (has_order(state) or state.driving)
        return self._session if self._tracker or dropped else 0

    def _hindrance(self, state: State) -> Trouble:
        """What a person should know of a vehicle that is not in error."""
        if self._tracker and self._tracker.given_up:
            return Fault.LIFT_FAILED, self._tracker.given_up
        if self._charging.cannot_start:
            return Fault.VEHICLE, self._charging.cannot_start
        if state.safety_state.holds_back and self._tracker and self._tracker.activity != Activity.STANDING:
            return Fault.VEHICLE, "it waits for its protective field to be clear"
        return Fault.NONE, ""

    def _reason_to_stand(self, now: float) -> Trouble | None:
        if self._tracker and self.status.position and self._tracker.off_lane(self.status.position):
            return Fault.OFF_LANE, f"it is over {self._style.profile.lane_tolerance:g} m from its released lanes"
        if now - self._route_at > ROUTE_TIMEOUT:
            return Fault.CONTROLLER_SILENT, "no route has come from the path planner"
        return None

    def _set_up(self, session: int, pose: Json | None = None) -> None:
        caught_up = self._setup.caught_up if self._setup else not (self._tracker and self._tracker.awaits_answer)
        self._session, self._setup, self._tracker = session, SessionSetup(self.channel, caught_up, pose), None
        self._charging.let_be()

    def _start_over(self, reason: str) -> None:
        """Session 0 makes the path planner open a new one."""
        self._complain(f"{self.name} must rejoin", reason)
        self._set_up(0)
