"""One run of the study, and the conditions that all its runs share."""

import hashlib

from rmfs_ros.batch.runner import Figures, RunError, code_digest
from rmfs_ros.files.scenario.loader import build_scenario
from rmfs_ros.generate.instances import draw_instance
from rmfs_ros.settings import Settings
from rmfs_ros.study.plan import Run
from rmfs_ros.warehouse.layout import Layout


def conditions(settings: Settings, layout: Layout) -> dict[str, object]:
    shared: dict[str, object] = {"the command": "experiment", "the code of rmfs_ros": code_digest()}
    for name, value in settings.model_dump(mode="json", exclude={"map", "method", "objective", "seed"}).items():
        shared |= {f"{name}.{key}": item for key, item in value.items()} if type(value) is dict else {name: value}
    return shared | {"the layout": hashlib.sha256(repr(layout).encode()).hexdigest()}


def figures_of(run: Run, settings: Settings, layout: Layout) -> Figures:
    from rmfs_ros.sim.run import simulate  # takes seconds to load, which a finished study can do without

    orders, stock = draw_instance(*run.instance, seed=run.instance.seed)
    result = simulate(build_scenario(settings_for(run, settings), layout, orders, stock))
    if result.stalled or result.report.orders_open or result.unfillable:
        raise RunError(f"{'stalled' if result.stalled else 'ended'} with {result.report.orders_open} orders open")
    return {name: float(value) for name, value in result.report._asdict().items()}


def settings_for(run: Run, settings: Settings) -> Settings:
    values, variant = settings.model_dump(exclude_unset=True), run.variant
    values |= {"method": variant.method, "objective": variant.objective or "paper", "seed": run.seed}
    if variant.method == "sequential":
        values.setdefault("planner", {})["pod_match"] = variant.pod_match or "waiting"
    if variant.prefilter:
        values.setdefault("planner", {})["prefilter"] = variant.prefilter
    if variant.packing_capacity:
        values.setdefault("stations", {})["packing_capacity"] = variant.packing_capacity
    return Settings.model_validate(values)
