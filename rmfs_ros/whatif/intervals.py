"""Means over seeds, with their 95% confidence intervals."""

import math
from collections.abc import Sequence
from functools import cache
from statistics import fmean, stdev
from typing import NamedTuple

from rmfs_ros.batch.runner import Figures, Outcome


class Estimate(NamedTuple):
    """`ci95` is half the interval's width, and NaN with fewer than two values."""

    mean: float
    ci95: float

    @property
    def differs_from_zero(self) -> bool:
        return abs(self.mean) > self.ci95


def estimate(values: Sequence[float]) -> Estimate:
    if len(values) < 2:
        return Estimate(values[0] if values else math.nan, math.nan)
    return Estimate(fmean(values), _student_t(len(values) - 1) * stdev(values) / math.sqrt(len(values)))


def mean_of(outcomes: Sequence[Outcome], figure: str) -> Estimate:
    return estimate([outcome.figures[figure] for outcome in outcomes if figure in outcome.figures])


def means(outcomes: Sequence[Outcome]) -> Figures:
    return {name: mean_of(outcomes, name).mean for name in figure_names(outcomes)}


def figure_names(outcomes: Sequence[Outcome]) -> list[str]:
    return list(dict.fromkeys(name for outcome in outcomes for name in outcome.figures))


def difference(outcomes: Sequence[Outcome], others: Sequence[Outcome], figure: str) -> Estimate:
    """Seed against the same seed, which takes out the luck that both share."""
    pairs = ((one.figures, other.figures) for one, other in zip(outcomes, others, strict=True))
    return estimate([one[figure] - other[figure] for one, other in pairs if figure in one and figure in other])


@cache
def _student_t(freedom: int) -> float:
    """The two-sided 95% quantile, by bisection. SciPy has it, but would be a large install for one number."""
    low, high = 0.0, math.pi / 2
    for _ in range(50):
        angle = (low + high) / 2
        low, high = (angle, high) if _share_within(angle, freedom) < 0.95 else (low, angle)
    return math.sqrt(freedom) * math.tan(low)


def _share_within(angle: float, freedom: int) -> float:
    """With t = √freedom × tan(angle), the density is cos(angle) ^ (freedom - 1), which integrates by parts."""
    part, whole = (angle, math.pi / 2) if freedom % 2 else (math.sin(angle), 1.0)
    for power in range(3 - freedom % 2, freedom, 2):
        part = (math.cos(angle) ** (power - 1) * math.sin(angle) + (power - 1) * part) / power
        whole *= (power - 1) / power
    return part / whole
