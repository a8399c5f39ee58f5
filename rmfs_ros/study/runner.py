"""Simulates the study's runs through joblib. A worker needs the package, and none of the study's files."""

import hashlib
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from joblib import Parallel, delayed

from rmfs_ros.files.scenario.loader import build_scenario
from rmfs_ros.generate.instances import draw_instance
from rmfs_ros.settings import Settings
from rmfs_ros.study.plan import Run
from rmfs_ros.warehouse.layout import Layout

# Code that cannot change a run's result.
_PRESENTATION = ("bringup/", "cli/", "nodes/", "study/plots.py", "study/summary.py", "study/tables.py")


class Outcome(NamedTuple):
    """A run has either the `figures` of its report, or a `failure`."""

    run: Run
    figures: dict[str, float]
    failure: str = ""


@cache
def code_digest() -> str:
    package, digest = Path(__file__).parents[1], hashlib.sha256()
    for name in sorted(path.relative_to(package).as_posix() for path in package.rglob("*.py")):
        if not name.startswith(_PRESENTATION):
            digest.update((package / name).read_bytes())
    return digest.hexdigest()


def execute_all(runs: Sequence[Run], settings: Settings, layout: Layout, jobs: int) -> Iterator[Outcome]:
    """Yields each outcome as soon as it is there, on whichever joblib backend is active."""
    parallel = Parallel(n_jobs=jobs, batch_size=1, return_as="generator_unordered")
    yield from parallel(delayed(execute)(run, settings, layout, code_digest()) for run in runs)


def execute(run: Run, settings: Settings, layout: Layout, code: str) -> Outcome:
    from rmfs_ros.sim.run import simulate  # takes seconds to load, which a finished study can do without

    if code != code_digest():
        return Outcome(run, {}, "the worker has another version of rmfs_ros")
    try:
        orders, stock = draw_instance(*run.instance, seed=run.instance.seed)
        report, unfillable, stalled, _ = simulate(build_scenario(settings_for(run, settings), layout, orders, stock))
    except Exception as error:  # one broken run must not cost the others
        return Outcome(run, {}, f"{type(error).__name__}: {error}")
    if stalled or report.orders_open or unfillable:
        return Outcome(run, {}, f"{'stalled' if stalled else 'ended'} with {report.orders_open} orders open")
    return Outcome(run, {name: float(value) for name, value in report._asdict().items()})


def settings_for(run: Run, settings: Settings) -> Settings:
    values, variant = settings.model_dump(exclude_unset=True), run.variant
    values |= {"method": variant.method, "objective": variant.objective or "paper", "seed": run.seed}
    if variant.prefilter:
        values.setdefault("planner", {})["prefilter"] = variant.prefilter
    if variant.packing_capacity:
        values.setdefault("stations", {})["packing_capacity"] = variant.packing_capacity
    return Settings.model_validate(values)
