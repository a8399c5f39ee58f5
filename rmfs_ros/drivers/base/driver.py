"""The state machine of one base: routes, poses and the lift's feedback in; velocities and reports out."""

import math
from collections.abc import Callable

from rmfs_ros.drivers.base.anchor import Anchor
from rmfs_ros.drivers.base.battery import Gauge
from rmfs_ros.drivers.base.course import Course, distance_from_released
from rmfs_ros.drivers.base.geometry import STILL, Leg, Pose, Velocity
from rmfs_ros.drivers.base.lift import Lift
from rmfs_ros.drivers.base.localiser import Localiser
from rmfs_ros.drivers.base.motion_check import LEFT_ALONE, MotionCheck
from rmfs_ros.drivers.base.plain_lift import plain_lift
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
_CENTRING_TRIES = 3  # then `lane_tolerance` will do, since each try may bring a new correction
_LAST_WORDS = 0.5  # seconds of zeros after it has stopped
_REPORT_MOVING, _REPORT_STANDING = 0.2, 1.0  # seconds
_HELD = "it stands although told to move: its collision monitor, its emergency stop or a multiplexer holds it back"

Trouble = tuple[Fault, str]


class BaseDriver:
    """The host feeds `tracker` or `localiser`, `lift` and `battery`, and calls `control` every PERIOD.

    It sends the base what that gives only while `commanding`, so that a person can drive a robot that stands.
    """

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
        self.commanding = False
        self.pose_trouble = ""  # why no pose comes, if the host knows
        self.tracker = Tracker(entry, Anchor(name, entry, journal))
        self.battery = Gauge(entry)
        self.localiser = Localiser(name, entry.odom_range, journal, self.tracker.hear)
        self.lift = Lift(ask_lift, limits.lift_time, entry.lift_attempts, plain_lift(name, entry, limits, journal))
        self._motion = MotionCheck(entry)
        self._steering = Steering(limits, entry.turn_acceleration)
        self._session = self._next_session = self._goal_done = self._placed_in = 0
        self._course: Course | None = None
        self._newest = (0, 0)  # session and serial
        self._halt = self._recall = self._closing = False
        self._placement: Placement | None = None
        self._inherited: Route | None = None  # what it was following before this driver started
        self._centring: Leg | None = None
        self._centred = (0, 0)  # at which step, and how often
        self._acting: Route | None = None
        self._pod = ""
        self._off_lane, self._off_lane_at = "", 0.0  # until the next session
        self._should_carry: bool | None = None  # while the load is otherwise, unasked
        self._gave_up = ""  # why it did not lift for `_goal_done`
        self._odometer = 0.0
        self._routed_at = self._reported_at = self._drove_at = -math.inf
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
        self._newest, self._halt, self._recall = (route.session, route.serial), route.halt, route.recall
        if not route.waypoints:
            if route.session > self._session:
                self._next_session = route.session
                self._should_carry = self._should_carry if route.recall else None
        elif not self._session and not self._next_session:
            if not (self._reported or self._inherited or route.halt):
                self._drove_at = now  # the driver before this one may have died before it could brake
            self._inherited = self._inherited if self._reported else route
        elif route.session == self._session and not self._next_session:
            if self._course:
                self._course.take(route)
            else:
                self._course = Course(route)
                if self.tracker.seen:  # it may join a little beside its lane
                    self.tracker.allow(self._course.distance_off(self.tracker.seen))

    def place(self, placement: Placement) -> None:
        if not all(map(math.isfinite, placement[2:])):
            raise ValueError(f"the placement of {self.name} is {placement[2:]}")
        if placement.session > self._placed_in and placement.session >= self._newest[0]:
            self._placement, self._placed_in = placement, placement.session
            self._next_session, self._should_carry = placement.session, None
            self._newest = max(self._newest, (placement.session, 0))

    def close(self) -> None:
        """Brakes for good."""
        self._closing = True

    def control(self, now: float) -> Velocity:
        seconds = max(now - self._controlled_at, 0.0)
        self._started_at, self._controlled_at = min(self._started_at, now), now
        self._odometer += self._speed() * seconds
        self._watch_lift(now)
        if self.tracker.is_fresh(now):
            self._take_bearings(now)
        velocity = self._steering.command(self._wanted(now), seconds)
        self.tracker.commanded(velocity, now)
        self._motion.commanded(velocity, seconds, now)
        self._drove_at = self._drove_at if velocity == STILL else now
        self.commanding = now - self._drove_at < _LAST_WORDS
        self._tell(now)
        return velocity

    def trouble(self, now: float) -> Trouble | None:
        """Why it cannot go on."""
        position = self.lift.position
        if not self.tracker.is_fresh(now):
            why = self.pose_trouble or f"no pose for more than {self._entry.pose_timeout:g} s"
            return Fault.STALE_POSE if self.tracker.seen and self.tracker.anchored else Fault.NOT_LOCATED, why
        if not self.tracker.anchored:
            return Fault.NOT_LOCATED, "its odometry does not say where on the map it is; place the robot"
        if self.localiser.trouble:
            return Fault.STALE_POSE, self.localiser.trouble
        if self._motion.by_hand:
            return Fault.OFF_LANE, f"somebody moves it; leave it on a lane for {LEFT_ALONE:g} s, or stop it"
        if self._off_lane:
            return Fault.OFF_LANE, self._off_lane
        if self._should_carry is not None:
            way = "down" if self._should_carry else "up"
            return Fault.VEHICLE, f"the lift went {way} unasked; undo that, or place the robot"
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
        lift, acting, was_stuck = self.lift, self._acting, self.lift.stuck
        # A recall waits for the lift to end its job, so that must go on.
        lift.work(now, (self._halt and not self._recall) or self._closing or self._motion.by_hand)
        if not lift.settled:
            return
        loaded = lift.position == LiftPosition.CARRYING
        if acting and (acting.action == Action.LIFT or not loaded):
            self._pod, self._goal_done, self._acting = acting.pod if loaded else "", acting.goal_id, None
            self._gave_up = lift.trouble if acting.action == Action.LIFT and not loaded else ""
        elif loaded != bool(self._pod):
            if was_stuck or self._should_carry is not None:
                self._should_carry = None
                self._drop_route()
            elif self._session:
                self._should_carry = not loaded
            self._pod = UNKNOWN_POD if loaded else ""

    def _take_bearings(self, now: float) -> None:
        tracker, lift, tolerance = self.tracker, self.lift, self.tracker.tolerance
        if tracker.seen and tracker.anchored:
            self._motion.see(tracker.smooth, tolerance, now)
        if self._inherited and tracker.seen and not self._entry.localised:
            # The origin no longer holds if the base has started anew and was then pushed, or if no journal kept it.
            if distance_from_released(self._inherited, tracker.seen) > tolerance:
                tracker.unanchor()
                tracker.seen = None
            self._inherited = None
        lift_rests = not lift.busy and lift.position not in (None, LiftPosition.MOVING)
        stands = tracker.at_rest() and (self._motion.standing or not tracker.anchored)
        if self._next_session and stands and lift_rests:
            self._open_session(now)
        if self._course and tracker.seen and tracker.anchored and not self._off_lane:
            self._course.advance(tracker.seen, tracker.at_rest(), tolerance)
            if (off := self._course.distance_off(tracker.seen)) > tolerance:
                self._off_lane, self._off_lane_at = f"it is {off:.2f} m off its lane", now
        if self._course and (self._motion.by_hand or (self._off_lane and now - self._off_lane_at > LEFT_ALONE)):
            self._drop_route()

    def _drop_route(self) -> None:
        """The path planner then opens a new session, and takes the robot on where it is, with the load that it has."""
        self._session, self._course = 0, None

    def _open_session(self, now: float) -> None:
        if self._placement and not self._entry.localised:
            self.tracker.place(Pose(*self._placement[2:]))
            self._motion.placed()
        self._session, self._next_session, self._goal_done, self._gave_up = self._next_session, 0, 0, ""
        self._course = self._placement = self._centring = self._acting = self._inherited = None
        self._off_lane, self._centred = "", (0, 0)
        if self.lift.position == LiftPosition.EMPTY:
            self.lift.start(False, now)

    def _wanted(self, now: float) -> Velocity:
        course, steering, tracker = self._course, self._steering, self.tracker
        if course is None or self._off_lane or not tracker.anchored:
            return STILL
        if self._motion.held:
            steering.creep()
        pose, leg = tracker.predicted(now), course.leg
        if self._halt or self._closing or self._next_session or self.lift.busy or self.trouble(now):
            self._centring = None
            return steering.brake(pose, leg) if leg else STILL
        has_goal = course.route.goal_id not in (0, self._goal_done)
        if has_goal:
            self._gave_up = ""
        if tracker.at_rest():
            self._centring = self._way_to_centre(course, pose, has_goal)
        if self._centring:
            return steering.run(pose, self._centring, 0.0)
        if leg:
            return (
                steering.run(pose, leg, course.straight_on()) if course.released else steering.face(pose, leg.heading)
            )
        if has_goal and tracker.at_rest():
            self._act(course.route, now)
        return STILL

    def _way_to_centre(self, course: Course, pose: Pose, has_goal: bool) -> Leg | None:
        tries = self._centred[1] if self._centred[0] == course.step else 0
        tolerance = self._entry.lane_tolerance
        close = _CENTRED if tries < _CENTRING_TRIES else tolerance
        off = math.dist(pose.point, course.here)
        astray = abs(course.leg.offset(pose).y) > close if course.leg else has_goal and off > close
        in_the_way = off > tolerance and not course.released
        if not (astray or in_the_way) or off > max(_NEAR, self.tracker.tolerance):
            return None
        self._centred = course.step, tries + 1
        return Leg(pose.point, course.here)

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

    def _speed(self) -> float:
        return self._motion.speed if self._motion.held or self._motion.by_hand else self._steering.velocity.speed

    def _tell(self, now: float) -> None:
        seen = self.tracker.seen or Pose()
        heard_all = self.tracker.seen and self._routed_at > -math.inf and self.lift.position is not None
        if not heard_all and now - self._started_at < ROUTE_TIMEOUT:
            return
        trouble = self.trouble(now)
        activity = Activity.ERROR if trouble else self._activity()
        fault, detail = trouble or (Fault.LIFT_FAILED if self._gave_up else Fault.NONE, self._gave_up)
        if activity == Activity.DRIVING and self._motion.held:
            detail = _HELD
        news = (self._session, self._course.step if self._course else 0, self._goal_done, activity, self._pod)
        period = _REPORT_STANDING if self.tracker.at_rest() and self._motion.standing else _REPORT_MOVING
        level, charging = self.battery.read(now)
        told = (*news, fault, bool(detail), charging)
        if told != self._reported or now - self._reported_at >= period:
            self._reported, self._reported_at = told, now
            speed = self._speed()
            self._report(RobotState(self.name, *news, *seen, speed, self._odometer, fault, detail, level, charging))
