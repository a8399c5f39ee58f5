"""One vehicle, seen as a robot: sessions, halts and faults."""

import math
from collections.abc import Callable, Container

from rmfs_ros.drivers.vda5050.cargo import Cargo
from rmfs_ros.drivers.vda5050.channel import Channel
from rmfs_ros.drivers.vda5050.charging import Charging
from rmfs_ros.drivers.vda5050.factsheet import misfits
from rmfs_ros.drivers.vda5050.incoming import Factsheet, Position, ProtocolLimits, State
from rmfs_ros.drivers.vda5050.order import Style
from rmfs_ros.drivers.vda5050.order_tracker import Derailed, OrderTracker
from rmfs_ros.drivers.vda5050.session_setup import SessionSetup, pose_parameters
from rmfs_ros.drivers.vda5050.status import VehicleStatus
from rmfs_ros.messages.robots import ROUTE_TIMEOUT, Activity, Fault, Placement, RobotState, Route
from rmfs_ros.warehouse.layout import Layout

_NO_LIMITS = ProtocolLimits()


class Vehicle:
    """It is either opening a session, or following orders in one, or at rest in session 0, waiting for one."""

    def __init__(
        self,
        name: str,
        channel: Channel,
        style: Style,
        layout: Layout,
        pods: Container[str],
        complain: Callable[[str, str], None],
    ) -> None:
        self.name, self.channel, self.status = name, channel, VehicleStatus(channel, style)
        self._style, self._layout, self._complain = style, layout, complain
        self._cargo = Cargo(style.profile, pods)
        self._charging = Charging(channel, style.profile)
        self._setup: SessionSetup | None = SessionSetup(channel)
        self._tracker: OrderTracker | None = None
        self._session = self._newest_session = 0
        self._newest_route = (0, 0)
        self._route_at = math.inf
        self._halt = False
        self._placement: Placement | None = None

    def follow(self, route: Route, now: float) -> None:
        if (route.session, route.serial) < self._newest_route:
            return
        self._newest_route, self._route_at, self._halt = (route.session, route.serial), now, route.halt
        if not route.waypoints:
            if route.session > self._newest_session:
                self._open(route.session, SessionSetup(self.channel))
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
        pose = pose_parameters(placement.x, placement.y, placement.theta, self._style.map_id, node)
        self._open(placement.session, SessionSetup(self.channel, pose))

    def hear(self, state: State, now: float) -> None:
        try:
            if self._tracker and not state.takes_commands:
                raise Derailed(f"it is in {state.operating_mode} mode")
            if self._tracker:
                self._tracker.hear(state)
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
            return
        if self._setup and state and status.is_live(now) and self._setup.settle(state, now):
            self._setup = None
            if self._session:
                self._tracker = OrderTracker(self.channel, self._style, self._layout.names, self._cargo, state)
        must_stand = self._halt or self._reason_to_pause(now) is not None
        setup = self._setup
        if must_stand or not (setup and state and setup.may_still_drive(state)):
            status.set_pause(must_stand and not (setup and setup.needs_unpausing), now)
        status.keep_up(now)
        if self._tracker and state and status.position:
            if must_stand or status.paused or state.safety_state.field_violation or status.trouble(now):
                self._tracker.hold(now)
            else:
                self._go_on(self._tracker, state, status.position, now)

    def _go_on(self, tracker: OrderTracker, state: State, position: Position, now: float) -> None:
        limits = self.status.factsheet.protocol_limits if self.status.factsheet else _NO_LIMITS
        if tracker.needs_order(state, limits) and not self._charging.switch_off(state, now):
            tracker.hold(now)
            return
        tracker.advance(state, position, limits, now)
        if tracker.at_charger and not tracker.needs_order(state, limits):
            self._charging.switch_on(state, now)
        else:
            self._charging.let_be()

    def trouble(self, now: float) -> tuple[Fault, str] | None:
        state = self.status.state
        if self._setup and state and (refusal := self._setup.refusal(state)):
            return Fault.VEHICLE, refusal
        trouble = self.status.trouble(now) or self._reason_to_pause(now)
        if not trouble and self._charging.cannot_stop:
            return Fault.VEHICLE, self._charging.cannot_stop
        return trouble or (self._tracker.trouble(state, now) if self._tracker and state else None)

    def report(self, now: float) -> RobotState | None:
        """None while there is no pose, or while the vehicle is coming to rest for a session."""
        state, position, tracker, trouble = self.status.state, self.status.position, self._tracker, self.trouble(now)
        if not state or not position or (self._setup and not trouble):
            return None
        activity, (fault, detail) = tracker.activity if tracker else Activity.STANDING, trouble or (Fault.NONE, "")
        if trouble:
            activity = Activity.ERROR
        elif state.driving and activity == Activity.STANDING:
            activity = Activity.DRIVING
        elif self._halt and self.status.paused and not state.driving:
            activity = Activity.HALTED
        if tracker and tracker.given_up and not trouble:
            fault, detail = Fault.LIFT_FAILED, tracker.given_up
        elif self._charging.cannot_start and not trouble:
            fault, detail = Fault.VEHICLE, self._charging.cannot_start
        session, step, goal_done = (self._session, tracker.step, tracker.goal_done) if tracker else (0, 0, 0)
        pose = position.x, position.y, math.remainder(position.theta, math.tau)
        speed = math.hypot(state.velocity.vx, state.velocity.vy) if state.velocity and state.driving else 0.0
        news = session, step, goal_done, activity, self._cargo.pod
        battery = state.battery_state.level, state.battery_state.charging
        return RobotState(self.name, *news, *pose, speed, self.status.odometer, fault, detail, *battery)

    def _reason_to_pause(self, now: float) -> tuple[Fault, str] | None:
        if self._tracker and self.status.position and self._tracker.off_lane(self.status.position):
            return Fault.OFF_LANE, f"it is over {self._style.profile.lane_tolerance:g} m from its released lanes"
        if self._tracker and now - self._route_at > ROUTE_TIMEOUT:
            return Fault.CONTROLLER_SILENT, "no route has come from the path planner"
        return None

    def _open(self, session: int, setup: SessionSetup) -> None:
        self._session = self._newest_session = session
        self._setup, self._tracker = setup, None
        self._charging.let_be()

    def _start_over(self, reason: str) -> None:
        """Session 0 makes the path planner open a new one."""
        self._complain(f"{self.name} must rejoin", reason)
        self._session, self._setup, self._tracker = 0, SessionSetup(self.channel), None
        self._charging.let_be()
