"""One vehicle, seen as a robot: sessions, halts and faults."""

import math
from collections.abc import Callable, Container

from rmfs_ros.drivers.vda5050.cargo import Cargo
from rmfs_ros.drivers.vda5050.channel import Channel
from rmfs_ros.drivers.vda5050.charging import Charging
from rmfs_ros.drivers.vda5050.contact import Contact
from rmfs_ros.drivers.vda5050.factsheet import misfits
from rmfs_ros.drivers.vda5050.incoming import Factsheet, Position, ProtocolLimits, State
from rmfs_ros.drivers.vda5050.journey import Derailed, Journey
from rmfs_ros.drivers.vda5050.opening import Opening, pose_parameters
from rmfs_ros.drivers.vda5050.order import Style
from rmfs_ros.messages.robots import ROUTE_TIMEOUT, Activity, Fault, Placement, RobotState, Route
from rmfs_ros.warehouse.layout import Layout

_NO_LIMITS = ProtocolLimits()


class Vehicle:
    """It is either opening a session, or on a journey in one, or at rest in session 0, waiting for one."""

    def __init__(
        self,
        name: str,
        channel: Channel,
        style: Style,
        layout: Layout,
        pods: Container[str],
        complain: Callable[[str, str], None],
    ) -> None:
        self.name, self.channel, self.contact = name, channel, Contact(channel, style)
        self._style, self._layout, self._complain = style, layout, complain
        self._cargo = Cargo(style.profile, pods)
        self._charging = Charging(channel, style.profile)
        self._opening: Opening | None = Opening(channel)
        self._journey: Journey | None = None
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
                self._open(route.session, Opening(self.channel))
        elif self._journey and route.session == self._session:
            try:
                self._journey.follow(route)
            except Derailed as reason:
                self._start_over(str(reason))

    def place(self, placement: Placement) -> None:
        under_way = self._journey and self._journey.route and placement.session == self._session
        if placement.session < self._newest_session or placement == self._placement or under_way:
            return
        self._placement, points = placement, self._layout.points
        nearest = min(range(len(points)), key=lambda each: math.dist(points[each], (placement.x, placement.y)))
        node = self._layout.names[nearest]
        pose = pose_parameters(placement.x, placement.y, placement.theta, self._style.map_id, node)
        self._open(placement.session, Opening(self.channel, pose))

    def hear(self, state: State, now: float) -> None:
        try:
            if self._journey and not state.takes_commands:
                raise Derailed(f"it is in {state.operating_mode} mode")
            if self._journey:
                self._journey.hear(state)
        except Derailed as reason:
            self._start_over(str(reason))
        if not self._journey:
            self._cargo.hear(state)
        self.contact.hear(state, now, travelling=self._journey is not None)

    def read(self, factsheet: Factsheet) -> None:
        self.contact.factsheet = factsheet
        for subject, remark in misfits(factsheet, self._style):
            self._complain(f"{self.name}'s {subject}", remark)

    def act(self, now: float) -> None:
        """Sends whatever is due."""
        contact, state = self.contact, self.contact.state
        if state and not state.takes_commands:
            return
        if self._opening and state and contact.is_live(now) and self._opening.settle(state, now):
            self._opening = None
            if self._session:
                self._journey = Journey(self.channel, self._style, self._layout.names, self._cargo, state)
        must_stand = self._halt or self._reason_to_pause(now) is not None
        opening = self._opening
        if must_stand or not (opening and state and opening.may_still_drive(state)):
            contact.set_pause(must_stand and not (opening and opening.needs_unpausing), now)
        contact.keep_up(now)
        if self._journey and state and contact.position:
            if must_stand or contact.paused or state.safety_state.field_violation or contact.trouble(now):
                self._journey.hold(now)
            else:
                self._go_on(self._journey, state, contact.position, now)

    def _go_on(self, journey: Journey, state: State, position: Position, now: float) -> None:
        limits = self.contact.factsheet.protocol_limits if self.contact.factsheet else _NO_LIMITS
        if journey.needs_order(state, limits) and not self._charging.switch_off(state, now):
            journey.hold(now)
            return
        journey.advance(state, position, limits, now)
        if journey.at_charger and not journey.needs_order(state, limits):
            self._charging.switch_on(state, now)
        else:
            self._charging.let_be()

    def trouble(self, now: float) -> tuple[Fault, str] | None:
        state = self.contact.state
        if self._opening and state and (refusal := self._opening.refusal(state)):
            return Fault.VEHICLE, refusal
        trouble = self.contact.trouble(now) or self._reason_to_pause(now)
        if not trouble and self._charging.cannot_stop:
            return Fault.VEHICLE, self._charging.cannot_stop
        return trouble or (self._journey.trouble(state, now) if self._journey and state else None)

    def report(self, now: float) -> RobotState | None:
        """None while there is no pose, or while the vehicle is coming to rest for a session."""
        state, position, journey, trouble = self.contact.state, self.contact.position, self._journey, self.trouble(now)
        if not state or not position or (self._opening and not trouble):
            return None
        activity, (fault, detail) = journey.activity if journey else Activity.STANDING, trouble or (Fault.NONE, "")
        if trouble:
            activity = Activity.ERROR
        elif state.driving and activity == Activity.STANDING:
            activity = Activity.DRIVING
        elif self._halt and self.contact.paused and not state.driving:
            activity = Activity.HALTED
        if journey and journey.given_up and not trouble:
            fault, detail = Fault.LIFT_FAILED, journey.given_up
        elif self._charging.cannot_start and not trouble:
            fault, detail = Fault.VEHICLE, self._charging.cannot_start
        session, step, goal_done = (self._session, journey.step, journey.goal_done) if journey else (0, 0, 0)
        pose = position.x, position.y, math.remainder(position.theta, math.tau)
        speed = math.hypot(state.velocity.vx, state.velocity.vy) if state.velocity and state.driving else 0.0
        news = session, step, goal_done, activity, self._cargo.pod
        battery = state.battery_state.level, state.battery_state.charging
        return RobotState(self.name, *news, *pose, speed, self.contact.odometer, fault, detail, *battery)

    def _reason_to_pause(self, now: float) -> tuple[Fault, str] | None:
        if self._journey and self.contact.position and self._journey.off_lane(self.contact.position):
            return Fault.OFF_LANE, f"it is over {self._style.profile.lane_tolerance:g} m from its released lanes"
        if self._journey and now - self._route_at > ROUTE_TIMEOUT:
            return Fault.CONTROLLER_SILENT, "no route has come from the path planner"
        return None

    def _open(self, session: int, opening: Opening) -> None:
        self._session = self._newest_session = session
        self._opening, self._journey = opening, None
        self._charging.let_be()

    def _start_over(self, reason: str) -> None:
        """Session 0 makes the path planner open a new one."""
        self._complain(f"{self.name} must rejoin", reason)
        self._session, self._opening, self._journey = 0, Opening(self.channel), None
        self._charging.let_be()
