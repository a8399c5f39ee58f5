"""The control law: turns on the spot, and straight runs that end at rest, within the robot's limits."""

import math

from rmfs_ros.drivers.base.geometry import STILL, Leg, Pose, Velocity, towards, wrapped
from rmfs_ros.warehouse.robots import RobotLimits

ARRIVED = 0.004  # metres
_AIMED = 0.02  # radians
_ASTRAY = 0.35  # radians off the lane's heading at which a run is broken off
_STEEPEST = 0.25  # radians at which it heads back to its lane
_OFF_LANE, _OFF_LANE_SPEED = 0.07, 0.5  # beyond these metres it slows down, to be back within a shorter way
_CREEP = Velocity(0.15, 0.5)
_BRAKING_SHARE = 0.8  # of the limit; the rest makes up for slip and late commands
_REACTION = 0.12  # seconds of error in the latency that cause no overshoot
_LONGEST_STEP = 0.1  # seconds; a control step that comes later earns no greater change of speed


def _approach(distance: float, deceleration: float) -> float:
    """The speed from which it stops within the distance, though it reacts late."""
    lag = deceleration * _REACTION
    return math.sqrt(2 * deceleration * max(distance, 0.0) + lag * lag) - lag


class Steering:
    """The methods that take a pose give the velocity that is wanted; `command` gets there within the limits."""

    def __init__(self, limits: RobotLimits, turn_acceleration: float) -> None:
        self._limits, self._turn_acceleration = limits, turn_acceleration
        self.velocity = STILL

    def command(self, wanted: Velocity, seconds: float) -> Velocity:
        limits, (speed, turn_rate) = self._limits, self.velocity
        if seconds > 3 * _LONGEST_STEP:  # the base's watchdog may have begun to brake
            wanted = wanted._replace(speed=0.0)
        speeding_up = abs(wanted.speed) > abs(speed)
        step = min(seconds, _LONGEST_STEP) if speeding_up else seconds
        self.velocity = Velocity(
            towards(speed, min(wanted.speed, limits.max_speed), limits.acceleration * step),
            towards(turn_rate, towards(0.0, wanted.turn_rate, limits.turn_rate), self._turn_acceleration * seconds),
        )
        return self.velocity

    def creep(self) -> None:
        """For a base that is held back, which would otherwise leap off when it is freed."""
        self.velocity = Velocity(*(towards(0.0, part, most) for part, most in zip(self.velocity, _CREEP)))

    def face(self, pose: Pose, heading: float) -> Velocity:
        angle = wrapped(heading - pose.theta)
        if self.velocity.speed or abs(angle) <= (_AIMED if self.velocity.turn_rate else 2 * _AIMED):
            return STILL
        rate = _approach(abs(angle) + _AIMED / 2, _BRAKING_SHARE * self._turn_acceleration)
        return Velocity(0.0, math.copysign(rate, angle))

    def run(self, pose: Pose, leg: Leg, beyond: float) -> Velocity:
        """Along the leg, to stop `beyond` metres past its end."""
        past, left, turned = leg.offset(pose)
        ahead = beyond - past
        if ahead <= (ARRIVED if self.velocity.speed else 2 * ARRIVED):
            return STILL
        if not self.velocity.speed and (turn := self.face(pose, leg.heading)) != STILL:
            return turn
        if abs(turned) > _ASTRAY:
            return STILL
        speed = _approach(ahead + ARRIVED, _BRAKING_SHARE * self._limits.acceleration)
        return self.brake(pose, leg)._replace(speed=min(speed, _OFF_LANE_SPEED) if abs(left) > _OFF_LANE else speed)

    def brake(self, pose: Pose, leg: Leg) -> Velocity:
        """Keeps to the lane for as long as it rolls. The offset dies out, critically damped, over `reach` metres."""
        _, left, turned = leg.offset(pose)
        speed = self.velocity.speed
        reach = 0.15 + 0.22 * speed
        return Velocity(0.0, -2 * speed / reach * (turned + towards(0.0, math.atan(left / (2 * reach)), _STEEPEST)))
