"""One simulated robot: straight runs through any number of waypoints, turns on the spot, and a lift."""

import math
import random

from rmfs_ros.messages.robots import Action, Activity, Placement, RobotState, Route
from rmfs_ros.roads.compiled import STRAIGHT
from rmfs_ros.sim.battery import Battery
from rmfs_ros.sim.profile import Profile
from rmfs_ros.warehouse.layout import Point
from rmfs_ros.warehouse.robots import Robot

STALL_SECONDS = (1.0, 20.0)
EPSILON = 1e-9


class SimulatedRobot:
    """The host calls `proceed` at `event_at`. Between events the pose is a formula of time."""

    def __init__(self, robot: Robot, point: Point, disturb: float, seed: int) -> None:
        self.name, self.limits = robot.name, robot.limits
        self.x, self.y, self.theta = *point, robot.heading
        self.pod = ""
        self.odometer = 0.0
        self.event_at = math.inf
        self.battery: Battery | None = None
        self._disturb, self._random = disturb, random.Random(f"{seed} {robot.name}")
        self._route: Route | None = None
        self._session = self._next_session = self._placed_in = self._step = self._goal_done = 0
        # While it drives, x and y are the waypoint last passed, `_origin` metres along the profile.
        self._profile: Profile | None = None
        self._origin = self._next_mark = 0.0
        self._turn: tuple[float, float] | None = None  # when it began, and its angle
        self._acting: Route | None = None
        self._stall = 0.0  # seconds to stand, once at rest
        self._stalled = self._halted = False

    def pose(self, now: float) -> tuple[float, float, float]:
        return self._motion(now)[:3]

    def _motion(self, now: float) -> tuple[float, float, float, float, float]:
        """The pose, the speed, and the metres driven since the last waypoint."""
        theta = self.theta
        if self._profile:
            distance, speed = self._profile.at(now)
            beyond = distance - self._origin
            return self.x + beyond * math.cos(theta), self.y + beyond * math.sin(theta), theta, speed, beyond
        if self._turn:
            began, angle = self._turn
            turned = min(abs(angle), (now - began) * self.limits.turn_rate)
            theta = math.remainder(theta + math.copysign(turned, angle), math.tau)
        return self.x, self.y, theta, 0.0, 0.0

    def state(self, now: float) -> RobotState:
        x, y, theta, speed, beyond = self._motion(now)
        if self._acting:
            activity = Activity.LIFTING if self._acting.action == Action.LIFT else Activity.LOWERING
        elif self._halted:
            activity = Activity.HALTED
        else:
            activity = Activity.DRIVING if self._profile or self._turn or self._stalled else Activity.STANDING
        odometer = self.odometer + beyond
        state = RobotState(
            self.name, self._session, self._step, self._goal_done, activity, self.pod, x, y, theta, speed, odometer
        )
        return self.battery.read(state._replace(charging=self._charging), now) if self.battery else state

    @property
    def _charging(self) -> bool:
        return bool(self._route and self._route.action == Action.CHARGE and self._route.goal_id == self._goal_done)

    def has(self, route: Route) -> bool:
        """Whether this only repeats its route."""
        return route._replace(serial=self._route.serial) == self._route if self._route else False

    def follow(self, route: Route, now: float) -> bool:
        """Returns whether there is something to report."""
        charged = self.battery and self._charging
        outdated = self._route and route.session == self._session and route.serial <= self._route.serial
        if route.session > max(self._session, self._next_session) and not route.waypoints:
            self._next_session = route.session
        elif route.session != max(self._session, self._next_session) or outdated:
            return False
        elif self._next_session or not route.waypoints:
            pass
        elif not route.first_step <= self._step <= route.released < route.first_step + len(route.x):
            raise ValueError(f"the route of {self.name} does not hold its step {self._step}")
        else:
            self._route = route
        halt = route.halt or bool(self.battery and not self.battery.level)
        news, self._halted = halt != self._halted or bool(charged and not self._charging), halt
        if self._halted:
            self._brake(now)
        elif self._profile and not self._stall:
            self._drive(now, *self._profile.at(now))
        return (self.event_at == math.inf and self._start_next(now)) or news

    def put(self, placement: Placement, now: float) -> bool:
        """Carries the robot to a pose. Returns whether there is something to report."""
        if placement.session <= self._placed_in:
            return False
        self._placed_in, self.odometer = placement.session, self.state(now).odometer
        self.x, self.y, self.theta = placement.x, placement.y, math.remainder(placement.theta, math.tau)
        self._route = self._profile = self._turn = self._acting = None
        self._next_session, self._stall, self._stalled, self.event_at = placement.session, 0.0, False, math.inf
        return self._start_next(now)

    def stall(self, seconds: float, now: float) -> None:
        """Brakes at the limit, or ends the lift under way, and then stands."""
        self._stall = max(self._stall, seconds)
        self._brake(now)
        if self.event_at == math.inf:
            self._start_next(now)

    def proceed(self, now: float) -> bool:
        """Returns whether there is something to report."""
        self.event_at = math.inf
        if self._profile:
            return self._drove(self._profile, now)
        news = self._turn is None
        if self._turn:
            self.theta, self._turn = math.remainder(self.theta + self._turn[1], math.tau), None
        elif self._acting:
            self.pod = self._acting.pod if self._acting.action == Action.LIFT else ""
            self._goal_done, self._acting = self._acting.goal_id, None
        self._stalled = False
        return self._start_next(now) or news

    def _brake(self, now: float) -> None:
        if self._profile:
            distance, speed = self._profile.at(now)
            stop = min(self._profile.stop, distance + speed * speed / (2 * self.limits.acceleration))
            self._set_profile(Profile(self.limits, now, distance, speed, stop))
        elif self._turn:
            self.theta, self._turn, self.event_at = self.pose(now)[2], None, math.inf

    def _drove(self, profile: Profile, now: float) -> bool:
        route = self._route
        assert route
        if self._next_mark > profile.stop + EPSILON:  # a stall ended the run between two waypoints
            self.x, self.y, _ = self.pose(now)
            self.odometer += profile.stop - self._origin
            self._profile = None
            return self._start_next(now) or self._halted
        self._step += 1
        index = self._step - route.first_step
        self.x, self.y = route.x[index], route.y[index]
        self.odometer += self._next_mark - self._origin
        self._origin = self._next_mark
        stalls = self._disturb and not self._stall and self._random.random() < self._disturb
        if self._origin >= profile.stop - EPSILON:
            self._profile = None
        else:
            dx, dy = route.x[index + 1] - self.x, route.y[index + 1] - self.y
            self.theta, self._next_mark = math.atan2(dy, dx), self._origin + math.hypot(dx, dy)
            self._set_profile(profile)
        if stalls:
            self.stall(self._random.uniform(*STALL_SECONDS), now)
        elif not self._profile:
            self._start_next(now)
        return True

    def _start_next(self, now: float) -> bool:
        """At rest: begins whatever is next. Returns whether there is something to report."""
        if self._stall:
            self.event_at, self._stall, self._stalled = now + self._stall, 0.0, True
            return False
        route = self._route
        if self._next_session and (route is None or self._step == route.released or self._halted):
            self._session, self._next_session, self._step, self._route = self._next_session, 0, 0, None
            self._goal_done = 0
            return True
        if route is None or self._halted:
            return False
        index = self._step - route.first_step + 1
        if index == len(route.x):
            return self._act(route, now)
        heading = math.atan2(route.y[index] - self.y, route.x[index] - self.x)
        angle = math.remainder(heading - self.theta, math.tau)
        if abs(angle) > STRAIGHT:  # also while it waits for the release
            self._turn, self.event_at = (now, angle), now + abs(angle) / self.limits.turn_rate
        elif self._step < route.released:
            self.theta, self._origin = heading, 0.0
            self._next_mark = math.hypot(route.x[index] - self.x, route.y[index] - self.y)
            self._drive(now, 0.0, 0.0)
        return False

    def _act(self, route: Route, now: float) -> bool:
        if route.goal_id in (0, self._goal_done):
            return False
        if route.action in (Action.NONE, Action.CHARGE) or (route.action == Action.LIFT) == bool(self.pod):
            self._goal_done = route.goal_id
        else:
            self._acting, self.event_at = route, now + self.limits.lift_time
        return True

    def _drive(self, now: float, distance: float, speed: float) -> None:
        """As far as the released waypoints lie straight ahead."""
        route = self._route
        assert route
        stop, heading, xs, ys = self._next_mark, self.theta, route.x, route.y
        for index in range(self._step - route.first_step + 1, route.released - route.first_step):
            dx, dy = xs[index + 1] - xs[index], ys[index + 1] - ys[index]
            onward = math.atan2(dy, dx)
            if onward != heading and abs(math.remainder(onward - heading, math.tau)) > STRAIGHT:
                break
            stop, heading = stop + math.hypot(dx, dy), onward
        if not self._profile or stop > self._profile.stop + EPSILON:
            self._set_profile(Profile(self.limits, now, distance, speed, stop))

    def _set_profile(self, profile: Profile) -> None:
        self._profile = profile
        self.event_at = profile.time_at(self._next_mark) if self._next_mark < profile.stop - EPSILON else profile.end_at
