"""Seconds as ROS time, and back."""

import math

from builtin_interfaces.msg import Time


def stamp(seconds: float) -> Time:
    whole, nanoseconds = divmod(math.ceil(seconds * 1e9), 10**9)
    return Time(sec=whole, nanosec=nanoseconds)


def seconds_of(moment: Time) -> float:
    return float(moment.sec + moment.nanosec / 1e9)
