"""Means over an instance set, and how they compare with the baselines."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from statistics import fmean
from typing import get_args

from rmfs_ros.batch.runner import Outcome
from rmfs_ros.settings import Method
from rmfs_ros.study.plan import LARGE_SIZE, WAITING, Instance, Variant


@dataclass(frozen=True)
class Group:
    """One variant on the instances of one size. `finished` is by instance and seed, and holds no failed run."""

    orders: int
    variant: Variant
    finished: Mapping[tuple[Instance, int], Mapping[str, float]]
    failed: int

    def mean(self, figure: str) -> float:
        return fmean(run[figure] for run in self.finished.values()) if self.finished else math.nan

    def ratio(self, figure: str, other: "Group | None") -> float:
        """Counts only what both finished, so that a hard instance which one of them failed flatters neither."""
        if other is None:
            return math.nan
        shared = [key for key in self.finished if key in other.finished]
        theirs = sum(other.finished[key][figure] for key in shared)
        return sum(self.finished[key][figure] for key in shared) / theirs if theirs else math.nan


class Summary:
    def __init__(self, outcomes: Iterable[Outcome]) -> None:
        self.outcomes = sorted(outcomes, key=_in_reading_order)
        members = defaultdict(list)
        for outcome in self.outcomes:
            members[outcome.run.instance.orders, outcome.run.variant].append(outcome)
        self._groups = {}
        for key, runs in members.items():
            finished = {(run.instance, run.seed): figures for run, figures, failure in runs if not failure}
            self._groups[key] = Group(*key, finished, len(runs) - len(finished))
        self.groups = list(self._groups.values())

    def only(self, skus: int) -> "Summary":
        return Summary(outcome for outcome in self.outcomes if outcome.run.instance.skus == skus)

    def counterpart(self, group: Group, variant: Variant) -> Group | None:
        return self._groups.get((group.orders, variant))

    def relative(self, group: Group, figure: str, baseline: Variant = WAITING) -> float:
        """As a multiple of the baseline's figure."""
        return group.ratio(figure, self.counterpart(group, baseline))

    def part(self, name: str) -> list[Group]:
        return [group for group in self.groups if _part_of(group) == name]


def _part_of(group: Group) -> str:
    if group.orders == LARGE_SIZE:
        return "large"
    return "prefilter" if group.variant.prefilter else "packing" if group.variant.packing_capacity else "main"


def _in_reading_order(outcome: Outcome) -> tuple[object, ...]:
    instance, (method, objective, prefilter, packing, pod_match), seed = outcome.run
    variant = (get_args(Method).index(method), objective != "paper", objective or "", prefilter or 0, packing or 0)
    return (instance.orders, *variant, not pod_match, instance, seed)
