"""Shared ground of the functions that numba compiles."""

import math
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Array = Any  # numba reads record fields as attributes, which numpy's types do not describe
Function = TypeVar("Function", bound=Callable[..., Any])
STRAIGHT = 0.005  # radians that a robot takes without stopping


def compiled(function: Function) -> Function:
    return cast(Function, numba.njit(cache=True)(function))


@compiled
def turn_between(heading: float, other: float) -> float:
    """Both between -pi and pi."""
    turn = abs(heading - other)
    turn = min(turn, 2 * math.pi - turn)
    return turn if turn > STRAIGHT else 0.0
