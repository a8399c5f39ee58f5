"""Slow moves with no feedback, which show a miswired base before the control law can run off with it."""

import math
from collections.abc import Callable, Iterator
from statistics import fmean

from rmfs_ros.drivers.base.driver import BaseDriver
from rmfs_ros.drivers.base.geometry import STILL, Pose, Velocity
from rmfs_ros.drivers.base.steering import Steering
from rmfs_ros.drivers.trial import Finding, Stop, TrialError
from rmfs_ros.messages.robots import RobotState
from rmfs_ros.settings.base_driver import BaseEntry
from rmfs_ros.warehouse.robots import RobotLimits

MOVE = 0.6  # metres of the trial's move
_SPEED, _METRES = 0.15, 0.25
_TURN_RATE, _RADIANS = 0.4, 0.5
_SCALE_ERROR = 0.15
_LATENCY_ERROR = 0.12  # seconds
_SETTLE = 0.8  # seconds

# Sends a command, lets one control period pass, and gives the time.
Step = Callable[[Velocity], float]


class WiringCheck:
    """After `findings`, the base stands where it began, give or take its slip."""

    def __init__(self, driver: BaseDriver, entry: BaseEntry, limits: RobotLimits, step: Step) -> None:
        self._tracker, self._entry, self._step = driver.tracker, entry, step
        self._steering = Steering(limits, entry.turn_acceleration)
        self._now = 0.0
        self._home = Pose()

    def findings(self) -> Iterator[Finding]:
        self._now = self._step(STILL)
        self._home = self._standing_pose()
        moved, asked, latency = self._nudge(Velocity(_SPEED, 0.0), _METRES)
        metres = math.hypot(*moved.point)
        if metres < asked / 5:
            raise TrialError(
                f"the base does not move: told to drive {asked:.2f} m, its pose moved {metres:.2f} m. "
                "Are its motors on, and its emergency stop released?"
            )
        if abs(moved.y) > metres / 2:
            raise TrialError("the base seems to drive sideways: the pose's heading must be the way that it drives")
        if moved.x < 0:
            raise TrialError("the base drives the wrong way: a positive linear.x must go the way that its pose faces")
        if abs(moved.theta) > 0.2:
            raise TrialError(f"the base veers {math.degrees(moved.theta):+.0f} degrees when told to drive straight")
        _check_scale("drove", moved.x, asked, "m", "linear.x is in m/s; check the wheel radius")
        yield Finding(True, f"direction: drove {moved.x:.2f} m forwards when told {asked:.2f} m")
        self._nudge(Velocity(-_SPEED, 0.0), asked)

        moved, asked, _ = self._nudge(Velocity(0.0, _TURN_RATE), _RADIANS)
        if abs(moved.theta) < asked / 5:
            raise TrialError(f"the base does not turn: told {asked:.2f} rad, its pose turned {moved.theta:.2f} rad")
        if moved.theta < 0:
            raise TrialError(
                "the base turns the wrong way: a positive angular.z must turn it, and its pose, to the left"
            )
        _check_scale("turned", moved.theta, asked, "rad", "angular.z is in rad/s; check the wheel separation")
        yield Finding(True, f"turning: turned {moved.theta:.2f} rad to the left when told {asked:.2f} rad")
        self._nudge(Velocity(0.0, -_TURN_RATE), asked)

        fits = latency - self._entry.latency <= _LATENCY_ERROR
        advice = "" if fits else f"; it would overshoot, so set `latency: {latency:.2f}`"
        yield Finding(
            fits, f"latency: measured {latency:.2f} s, and the fleet file has {self._entry.latency:g}{advice}"
        )

    def course(self, state: RobotState) -> tuple[Stop, Stop]:
        return Stop(0, *self._home.point), Stop(1, *self._home.moved(MOVE, 0.0).point)

    def _nudge(self, velocity: Velocity, amount: float) -> tuple[Pose, float, float]:
        """How the pose changed, how much was asked for, and the mean time by which the pose lagged."""
        start, asked = self._standing_pose(), 0.0
        asked_area = seen_area = 0.0
        seconds, seen, seen_at = 0.0, 0.0, self._now
        still_at = self._now
        while self._now - still_at < _SETTLE + self._entry.latency:
            change = self._seen().seen_from(start)
            progress = math.hypot(*change.point) if velocity.speed else abs(change.theta)
            if self._tracker.seen_at > seen_at:
                seen_area += (seen + progress) / 2 * (self._tracker.seen_at - seen_at)
                seen, seen_at = progress, self._tracker.seen_at
            command = self._steering.command(velocity if max(asked, progress / 1.5) < amount else STILL, seconds)
            seconds = self._advance(command)
            more = abs(command.speed + command.turn_rate) * seconds
            asked_area += (asked + more / 2) * seconds
            asked += more
            if more or not asked:
                still_at = self._now
        seen_area += seen * (self._now - seen_at)
        change = self._standing_pose().seen_from(start)
        total = math.hypot(*change.point) if velocity.speed else abs(change.theta)
        return change, asked, max(asked_area / asked - seen_area / total, 0.0) if total else 0.0

    def _standing_pose(self) -> Pose:
        """Averaged, against noise."""
        first, offsets = self._seen(), []
        for _ in range(10):
            self._advance(STILL)
            offsets.append(self._seen().seen_from(first))
        return first.then(Pose(*map(fmean, zip(*offsets))))

    def _advance(self, command: Velocity) -> float:
        self._tracker.commanded(command, self._now)
        before, self._now = self._now, self._step(command)
        return self._now - before

    def _seen(self) -> Pose:
        if not self._tracker.is_fresh(self._now) or self._tracker.seen is None:
            raise TrialError(f"no new pose came for more than pose_timeout ({self._entry.pose_timeout:g} s)")
        if not self._tracker.anchored:
            raise TrialError("the odometry jumped; it must be continuous, and in metres")
        return self._tracker.seen


def _check_scale(verb: str, got: float, asked: float, unit: str, hint: str) -> None:
    if abs(got / asked - 1) > _SCALE_ERROR:
        raise TrialError(f"wrong scale: the base {verb} {got:.2f} {unit} when told {asked:.2f} {unit}. {hint}")
