"""The fewest robots, and on generated floors the fewest stations, that reach a target."""

import math
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from statistics import fmean
from typing import NamedTuple

from rmfs_ros.batch.runner import Outcome, RunError
from rmfs_ros.errors import InputError
from rmfs_ros.whatif.ceilings import Ceiling, Ceilings
from rmfs_ros.whatif.intervals import means
from rmfs_ros.whatif.search import Score, fewest
from rmfs_ros.whatif.trials import Setup, Trials

Target = Mapping[str, float]  # the least `orders_per_hour`, `on_time`, or both
ROBOTS_A_STATION = 2  # the first guess, for pickers who are always busy
MOST_STATIONS = 200


class Size(NamedTuple):
    stations: int
    robots: int

    @property
    def label(self) -> str:
        return f"{counted(self.robots, 'robot')}, {counted(self.stations, 'station')}"


def counted(count: int, thing: str) -> str:
    return f"{count} {thing}{'s' * (count != 1)}"


def in_words(figures: Mapping[str, float], target: Target) -> str:
    """Those of the figures that the target is about."""
    words = {"orders_per_hour": (1, "{:g} orders an hour"), "on_time": (100, "{:g}% of orders on time")}
    return " and ".join(
        shape.format(_rounded_down(factor * figures[name], factor * target[name]))
        for name, (factor, shape) in words.items()
        if name in target
    )


def _rounded_down(value: float, target: float) -> float:
    """So that a miss never reads as a hit, nor a hit as a miss."""
    shown = math.floor(round(10 * value, 6)) / 10
    return target if shown < target <= value else shown


@dataclass
class Sizing:
    """`ceilings` are by figure of the target, and hold for that many `stations`."""

    target: Target
    ceilings: dict[str, Ceiling] = field(default_factory=dict)
    tried: dict[Size, Sequence[Outcome]] = field(default_factory=dict)
    answer: Size | None = None
    stations: int = 0

    @property
    def barrier(self) -> str | None:
        """The figure whose ceiling is below its target."""
        return next((name for name, ceiling in self.ceilings.items() if ceiling.most < self.target[name]), None)

    def score(self, size: Size) -> Score:
        if any(outcome.failure for outcome in self.tried[size]):
            return Score(0.0, 0.0)
        figures = means(self.tried[size])
        return Score(min(figures[name] / least for name, least in self.target.items()), figures["orders_per_hour"])

    @property
    def best(self) -> Size:
        return self.answer or max(sorted(self.tried), key=self.score)


class Sizer:
    """Ceilings first, since they cost no run; then a search."""

    def __init__(self, setup: Setup, target: Target, trials: Trials, most_robots: int | None) -> None:
        self._setup, self._trials, self._most_robots = setup, trials, most_robots
        self._sizing = Sizing(target)

    def on_own_floor(self) -> Sizing:
        robots = self._fewest_robots(self._setup)
        self._sizing.answer = None if robots is None else Size(self._sizing.stations, robots)
        return self._sizing

    def on_generated_floors(self, map_with: Callable[[int], str]) -> Sizing:
        """`map_with` gives the file of a floor with that many stations."""
        sizing, fleets = self._sizing, dict[int, int | None]()

        def floor(stations: int) -> Setup:
            return self._setup._replace(settings=self._setup.settings.model_copy(update={"map": map_with(stations)}))

        def measure(stations: int) -> Score:
            fleets[stations] = self._fewest_robots(floor(stations))
            return max((sizing.score(size) for size in sizing.tried if size.stations == stations), default=Score(0, 0))

        ceilings = self._ceilings(floor(1))
        for least in range(1, MOST_STATIONS + 1):
            self._note(ceilings, least)
            if sizing.barrier is None:
                break
        else:
            return sizing
        if stations := fewest(measure, least, least, MOST_STATIONS):
            sizing.answer = Size(stations, fleets[stations] or 0)
        self._note(ceilings, sizing.best.stations)
        return sizing

    def _ceilings(self, setup: Setup) -> list[Ceilings]:
        scenarios = [_with_robots(setup, 1).scenario(seed) for seed in self._trials.seeds]
        until = setup.settings.until or math.inf
        if "on_time" in self._sizing.target and not any(
            order.due_at < math.inf and order.placed_at <= until for order in scenarios[0].orders
        ):
            raise InputError(f"--on-time: no order of {setup.settings.orders or 'the run'} has a due time")
        return [Ceilings(scenario) for scenario in scenarios]

    def _note(self, ceilings: Sequence[Ceilings], stations: int) -> None:
        self._sizing.stations = stations
        for name in self._sizing.target:
            by_seed = [getattr(each, name)(stations) for each in ceilings]
            self._sizing.ceilings[name] = by_seed[0]._replace(most=fmean(ceiling.most for ceiling in by_seed))

    def _fewest_robots(self, setup: Setup) -> int | None:
        sizing, layout = self._sizing, _with_robots(setup, 1).scenario(self._trials.seeds[0]).layout
        stations = len(layout.stations)
        self._note(self._ceilings(setup), stations)
        if sizing.barrier:
            return None

        def measure(robots: int) -> Score:
            size = Size(stations, robots)
            (outcomes,) = self._trials.run([_with_robots(setup, robots)._replace(label=size.label)])
            failures = [outcome.failure for outcome in outcomes if outcome.failure]
            if failures and not sizing.tried:
                raise RunError(f"{size.label}: {failures[0]}")
            sizing.tried[size] = outcomes
            if not failures:
                print(f"{size.label}: {in_words(means(outcomes), sizing.target)}", file=sys.stderr, flush=True)
            return sizing.score(size)

        pace = sizing.ceilings.get("orders_per_hour")
        busy = sizing.target["orders_per_hour"] / pace.most if pace else 1.0
        start = setup.settings.robots or math.ceil(ROBOTS_A_STATION * stations * busy)
        return fewest(measure, start, 1, min(len(layout.places), self._most_robots or len(layout.places)))


def _with_robots(setup: Setup, robots: int) -> Setup:
    return setup._replace(settings=setup.settings.model_copy(update={"robots": robots}))
