"""Runs of the user's own files. Each is kept under a digest of all that it depends on, and done only once."""

import hashlib
import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from rmfs_ros.batch.runner import Figures, Outcome, RunError, Work, code_digest, run_missing
from rmfs_ros.batch.store import Store
from rmfs_ros.files.scenario.loader import load_scenario
from rmfs_ros.settings import Settings
from rmfs_ros.sim.run import Simulation
from rmfs_ros.sim.time_use import TimeUse
from rmfs_ros.warehouse.scenario import Scenario
from rmfs_ros.whatif.own_rule import OwnRule, described


class Setup(NamedTuple):
    label: str
    settings: Settings
    rule: OwnRule | None = None

    def scenario(self, seed: int) -> Scenario:
        return load_scenario(self.settings.model_copy(update={"seed": seed}))


class Trial(NamedTuple):
    digest: str
    seed: int

    @property
    def name(self) -> str:
        return f"{self.digest}_seed{self.seed}"


class Trials:
    def __init__(self, store: Store, seeds: Sequence[int], jobs: int) -> None:
        self.seeds, self._store, self._jobs = seeds, store, jobs

    def run(self, setups: Sequence[Setup]) -> list[list[Outcome]]:
        """For each set-up, the outcome of each seed. Bad input is found before the first run."""
        digests = [_digest(setup, setup.scenario(self.seeds[0])) for setup in setups]
        # Seed by seed, so that an unfinished comparison is a smaller one.
        trials = {Trial(digest, seed): setup for seed in self.seeds for digest, setup in zip(digests, setups)}

        def prepare(trial: Trial) -> Work:
            return partial(_figures_of, trials[trial].scenario(trial.seed), trials[trial].rule)

        labels = {trial: f"{setup.label}, seed {trial.seed}" for trial, setup in trials.items()}
        run_missing(labels, prepare, self._store, self._jobs)
        return [[self._store.outcomes[Trial(digest, seed)] for seed in self.seeds] for digest in digests]


def _digest(setup: Setup, scenario: Scenario) -> str:
    values = setup.settings.model_dump(mode="json", exclude={"seed"})
    # The layout and the goods as they were read, since files may name other files.
    read = (
        scenario.layout,
        scenario.orders,
        scenario.inventory,
        scenario.deliveries,
        scenario.history,
        scenario.robots,
    )
    return hashlib.sha256(repr((code_digest(), values, setup.rule, read)).encode()).hexdigest()[:20]


def _figures_of(scenario: Scenario, rule: OwnRule | None) -> Figures:
    """The report, the shares of time, `orders_unfillable`, and `on_time` where orders have due times."""
    simulation = Simulation(scenario, rule=rule.load() if rule else None)
    time_use = simulation.loop.add(TimeUse(scenario, simulation.fleet))
    try:
        result = simulation.run()
    except Exception as error:
        if rule:
            raise RunError(described(error, rule)) from error
        raise
    report, now = result.report, simulation.loop.now
    if result.stalled:
        raise RunError(f"stalled with {report.orders_open} orders open")
    figures = {name: float(value) for name, value in report._asdict().items()}
    figures |= {"orders_unfillable": len(result.unfillable), **time_use.shares()}
    if due := sum(order.due_at < math.inf and order.placed_at <= now for order in scenario.orders):
        # The run has ended before these fell due, but they never would have been filled.
        doomed = sum(now <= order.due_at < math.inf for order in result.unfillable) if simulation.settled() else 0
        figures["on_time"] = (due - report.orders_late - doomed) / due
    return figures
