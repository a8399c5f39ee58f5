"""What a robot can do, and where it starts."""

import math
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class RobotLimits:
    """Metres and seconds. The defaults are the paper's table D.7."""

    radius: float = 0.35
    max_speed: float = 1.5
    acceleration: float = 1.0
    full_turn_time: float = 2.5
    lift_time: float = 2.2

    @property
    def turn_rate(self) -> float:
        return 2 * math.pi / self.full_turn_time

    @property
    def ramp(self) -> float:
        """Seconds lost by starting, and again by stopping."""
        return self.max_speed / (2 * self.acceleration)


@dataclass(frozen=True, slots=True)
class Robot:
    """A member of the fleet. Only a simulated robot is put at `waypoint`; a real one says where it is."""

    name: str
    waypoint: int
    heading: float = 0.0
    limits: RobotLimits = RobotLimits()
    simulated: bool = True
    shares_pause: bool = False  # it reports a pause that a person has pressed just as it does a stop
