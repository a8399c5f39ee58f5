"""The state machine of one base: routes, poses and the lift's feedback in; velocities and reports out."""

import math
from collections.abc import Callable

from rmfs_ros.drivers.base.anchor import Anchor
from rmfs_ros.drivers.base.battery import Gauge
from rmfs_ros.drivers.base.course import Course, distance_from_released
from rmfs_ros.drivers.base.geometry import STILL, Leg, Pose, Velocity
from rmfs_ros.drivers.base.lift import Lift
from rmfs_ros.drivers.base.steering import Steering
from rmfs_ros.drivers.base.tracker import Tracker
from rmfs_ros.journal import Journal
from rmfs_ros.messages.lift import LiftPosition
from rmfs_ros.messages.robots import ROUTE_TIMEOUT, UNKNOWN_POD, Action, Activity, Fault, Placement, RobotState, Route
from rmfs_ros.settings.base_driver import BaseEntry
from rmfs_ros.warehouse.robots import RobotLimits

PERIOD = 0.025  # seconds between control steps
_CENTRED = 0.035  # metres from a waypoint within which it lifts, or sets off
_NEAR = 0.25  # metres from a waypoint within which it drives back onto it
_REPORT_MOVING, _REPORT_STANDING = 0.2, 1.0  # seconds

Trouble = tuple[Fault, str]


class BaseDriver:
    """The host feeds `tracker`, `lift` and `battery`, and every PERIOD sends the base what `control` gives."""

    def __init__(
        self,
        name: str,
        entry: BaseEntry,
        limits: RobotLimits,
        report: Callable[[RobotState], None],
        ask_lift: Callable[[bool], None],
        journal: Journal | None = None,
    ) -> None:
        self.name, self._entry, self._report = name, entry, report
        self.tracker = Tracker(entry, Anchor(name, entry, journal))
        self.battery = Gauge(entry)
        self.lift = Lift(ask_lift, limits.lift_time, entry.lift_attempts)
        self._steering = Steering(limits, entry.turn_acceleration)
        self._session = self._next_session = self._goal_done = self._placed_in = 0
        self._course: Course | None = None
        self._newest = (0, 0)  # session and serial
        self._halt = self._closing = False
        self._placement: Placement | None = None
        self._inherited: Route | None = None  # what it was following before this driver started
        self._centring: Leg | None = None
        self._acting: Route | None = None
        self._pod = ""
        self._lasting: Trouble | None = None  # until the next session
        self._gave_up = ""  # why it did not lift for `_goal_done`
        self._odometer = 0.0
        self._routed_at = self._reported_at = -math.inf
        self._started_at = self._controlled_at = math.inf
        self._reported: tuple[object, ...] = ()

    def follow(self, route: Route, now: float) -> None:
        if not len(route.waypoints) == len(route.x) == len(route.y) or not all(map(math.isfinite, route.x + route.y)):
            raise ValueError(f"the route of {self.name} has malformed coordinates")
        if route.session < self._newest[0]:
            return
        self._routed_at = now
        if (route.session, route.serial) < self._newest:
            return
        self._newest, self._halt = (route.session, route.serial), route.halt
        if not route.waypoints:
            if route.session > self._session:
                self._next_session = route.session
        elif not self._session and not self._next_session:
            self._inherited = self._inherited if self._reported else route
        elif route.session == self._session and not self._next_session:
            if self._course:
                self._course.take(route)
            else:
                self._course = Course(route)

    def place(self, placement: Placement) -> None:
        if not all(map(math.isfinite, placement[2:])):
            raise ValueError(f"the placement of {self.name} is {placement[2:]}")
        if placement.session > self._placed_in and placement.session >= self._newest[0]:
            self._placement, self._placed_in = placement, placement.session
            self._next_session = placement.session
            self._newest = max(self._newest, (placement.session, 0))

    def close(self) -> None:
        """Brakes for good."""
        self._closing = True

    def control(self, now: float) -> Velocity:
        seconds = max(now - self._controlled_at, 0.0)
        self._started_at, self._controlled_at = min(self._started_at, now), now
        self._odometer += self._steering.velocity.speed * seconds
        self._watch_lift(now)
        if self.tracker.is_fresh(now):
            self._take_bearings(now)
        velocity = self._steering.command(self._wanted(now), seconds)
        self.tracker.commanded(velocity, now)
        self._tell(now)
        return velocity

    def trouble(self, now: float) -> Trouble | None:
        """Why it cannot go on."""
        position = self.lift.position
        if not self.tracker.is_fresh(now):
            return Fault.STALE_POSE, f"no pose for more than {self._entry.pose_timeout:g} s"
        if not self.tracker.anchored:
            return Fault.OFF_LANE, "its odometry does not say where on the map it is; place the robot"
        if self._lasting:
            return self._lasting
        if self._session and now - self._routed_at > ROUTE_TIMEOUT:
            return Fault.CONTROLLER_SILENT, f"no route for more than {ROUTE_TIMEOUT:g} s"
        if position is None:
            return Fault.VEHICLE, "the lift has not said whether it is up"
        if not self.lift.busy and not self.lift.settled:
            if self.lift.trouble:
                return Fault.LIFT_FAILED, self.lift.trouble
            # It may hold a pod, so lowering it here is for a person to decide.
            return Fault.VEHICLE, f"the lift is {position.name}, unasked; it must be down, or carry a pod"
        if self._acting and not self.lift.busy:
            return Fault.LIFT_FAILED, self.lift.trouble
        return None

    def _watch_lift(self, now: float) -> None:
        lift, acting = self.lift, self._acting
        lift.work(now, self._halt or self._closing)
        if not lift.settled:
            return
        loaded = lift.position == LiftPosition.CARRYING
        if acting and (acting.action == Action.LIFT or not loaded):
            self._pod, self._goal_done, self._acting = acting.pod if loaded else "", acting.goal_id, None
            self._gave_up = lift.trouble if acting.action == Action.LIFT and not loaded else ""
        elif loaded != bool(self._pod):
            if self._session and not self._lasting:
                self._lasting = Fault.VEHICLE, f"the lift went {'up' if loaded else 'down'} unasked"
            self._pod = UNKNOWN_POD if loaded else ""

    def _take_bearings(self, now: float) -> None:
        tracker, lift, tolerance = self.tracker, self.lift, self._entry.lane_tolerance
        if self._inherited and tracker.seen and not self._entry.localised:
            # The origin no longer holds if the base has started anew and was then pushed, or if no journal kept it.
            if distance_from_released(self._inherited, tracker.seen) > tolerance:
                tracker.unanchor()
                tracker.seen = None
            self._inherited = None
        lift_rests = not lift.busy and lift.position not in (None, LiftPosition.MOVING)
        if self._next_session and tracker.at_rest() and lift_rests:
            self._open_session(now)
        if self._course and tracker.seen and tracker.anchored and not self._lasting:
            self._course.advance(tracker.seen, tracker.at_rest(), tolerance)
            if (off := self._course.distance_off(tracker.seen)) > tolerance:
                self._lasting = Fault.OFF_LANE, f"it is {off:.2f} m off its lane; place the robot"

    def _open_session(self, now: float) -> None:
        if self._placement and not self._entry.localised:
            self.tracker.place(Pose(*self._placement[2:]))
        self._session, self._next_session, self._goal_done, self._gave_up = self._next_session, 0, 0, ""
        self._course = self._placement = self._centring = self._acting = self._lasting = self._inherited = None
        if self.lift.position == LiftPosition.EMPTY:
            self.lift.start(False, now)

    def _wanted(self, now: float) -> Velocity:
        course, steering, tracker = self._course, self._steering, self.tracker
        if course is None or self._lasting or not tracker.anchored:
            return STILL
        if tracker.is_blocked():
            steering.velocity = STILL  # or it would leap off when it is freed
        pose, leg = tracker.predicted(now), course.leg
        if self._halt or self._closing or self._next_session or self.lift.busy or self.trouble(now):
            self._centring = None
            return steering.brake(pose, leg) if leg else STILL
        has_goal = course.route.goal_id not in (0, self._goal_done)
        if has_goal:
            self._gave_up = ""
        if tracker.at_rest():
            off = math.dist(pose.point, course.here)
            astray = abs(leg.offset(pose).y) > _CENTRED if leg else has_goal and off > _CENTRED
            self._centring = Leg(pose.point, course.here) if astray and off < _NEAR else None
        if self._centring:
            return steering.run(pose, self._centring, 0.0)
        if leg:
            return (
                steering.run(pose, leg, course.straight_on()) if course.released else steering.face(pose, leg.heading)
            )
        if has_goal and tracker.at_rest():
            self._act(course.route, now)
        return STILL

    def _act(self, route: Route, now: float) -> None:
        if not self._changes_load(route):
            self._goal_done = route.goal_id
        else:
            self._acting = route
            self.lift.start(route.action == Action.LIFT, now)

    def _changes_load(self, route: Route) -> bool:
        return route.action == (Action.LOWER if self._pod else Action.LIFT)

    def _has_work(self, course: Course) -> bool:
        """STANDING tells the path planner that no lift will begin, so one that is put off must not show so."""
        at_goal = course.leg is None and course.route.goal_id not in (0, self._goal_done)
        return course.released or (at_goal and self._changes_load(course.route))

    def _activity(self) -> Activity:
        if self._halt and self._steering.velocity == STILL and not self.lift.busy:
            return Activity.HALTED
        if self.lift.busy:
            return Activity.LIFTING if self.lift.raising else Activity.LOWERING
        driving = not self.tracker.at_rest() or (self._course and self._has_work(self._course))
        return Activity.DRIVING if driving else Activity.STANDING

    def _tell(self, now: float) -> None:
        seen = self.tracker.seen
        heard_all = self._routed_at > -math.inf and self.lift.position is not None
        if seen is None or (not heard_all and now - self._started_at < ROUTE_TIMEOUT):
            return
        trouble = self.trouble(now)
        activity = Activity.ERROR if trouble else self._activity()
        fault, detail = trouble or (Fault.LIFT_FAILED if self._gave_up else Fault.NONE, self._gave_up)
        news = (self._session, self._course.step if self._course else 0, self._goal_done, activity, self._pod)
        period = _REPORT_STANDING if self.tracker.at_rest() else _REPORT_MOVING
        level, charging = self.battery.read(now)
        if (*news, fault, charging) != self._reported or now - self._reported_at >= period:
            self._reported, self._reported_at = (*news, fault, charging), now
            speed = self._steering.velocity.speed
            self._report(RobotState(self.name, *news, *seen, speed, self._odometer, fault, detail, level, charging))
