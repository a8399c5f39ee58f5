"""The public Python interface: simulations, with the built-in assignment rules or one's own."""

from pathlib import Path

from rmfs_ros.assignment.snapshot import Decision, Rule, Snapshot
from rmfs_ros.errors import InputError
from rmfs_ros.files.scenario.config import load_settings
from rmfs_ros.files.scenario.loader import load_scenario
from rmfs_ros.messages.planning import Assignment
from rmfs_ros.messages.report import Report
from rmfs_ros.sim.run import Simulation

__all__ = ["Assignment", "Decision", "InputError", "Report", "Snapshot", "simulate"]


def simulate(config: str | Path | None = None, *, rule: Rule | None = None, **settings: object) -> Report:
    """Runs what `rmfs simulate` would. `settings` override the config file's; `rule` replaces the method.

    Raises InputError for bad input. A run that stalls, or has orders that cannot be filled, ends with `orders_open`.
    """
    scenario = load_scenario(load_settings(Path(config) if config else None, settings))
    return Simulation(scenario, rule=rule).run().report
