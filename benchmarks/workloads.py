"""`lookahead` on batches, streams and due times, as means of three seeds on the paper's floor with 8 robots.

    python benchmarks/workloads.py [--groceries groceries-200.csv] [--only due ...]

It also runs on release 763b5e4, where the loader is `rmfs_ros.files.scenario`.
"""

import argparse
import random
import tempfile
from collections.abc import Callable
from functools import partial
from statistics import mean

from floors import generated_map

from rmfs_ros.files.scenario.loader import build_scenario, load_layout, load_scenario
from rmfs_ros.generate.instances import draw_instance
from rmfs_ros.messages.stations import PickDone
from rmfs_ros.settings import Settings
from rmfs_ros.sim.run import Simulation
from rmfs_ros.warehouse.scenario import Scenario

Workload = Callable[[str, int], Scenario]  # from a method and a seed


def drawn(orders: int, per_hour: float | None, due_in: tuple[float, float] | None, method: str, seed: int) -> Scenario:
    placed, stock = draw_instance(orders, 100, 100, 3, seed, per_hour)
    if due_in:
        rng = random.Random(seed)
        placed = tuple(order._replace(due_at=order.placed_at + rng.uniform(*due_in)) for order in placed)
    settings = Settings(method=method, robots=8, seed=seed)
    return build_scenario(settings, load_layout(settings), placed, stock)


def from_file(orders: str, method: str, seed: int) -> Scenario:
    return load_scenario(Settings(orders=orders, method=method, robots=8, seed=seed))


def large_floor(method: str, seed: int) -> Scenario:
    with tempfile.TemporaryDirectory() as folder:
        settings = Settings(map=generated_map(folder, 96), method=method, seed=seed)
        return build_scenario(settings, load_layout(settings), *draw_instance(900, 580, 1400, 3, seed))


WORKLOADS: dict[str, Workload] = {
    "150 orders an hour": partial(drawn, 225, 150, None),
    "230 orders an hour": partial(drawn, 345, 230, None),
    "due in 15 to 100 minutes": partial(drawn, 400, None, (900, 6000)),
    "due in 7 to 67 minutes": partial(drawn, 400, None, (400, 4000)),
    "230 an hour, due in 5 to 30 minutes": partial(drawn, 345, 230, (300, 1800)),
    "96 robots and 12 stations": large_floor,
}


def measure(scenario: Scenario) -> tuple[float, ...]:
    simulation, done_at = Simulation(scenario), {}
    simulation.loop.listen(PickDone, lambda pick, now: done_at.update({pick.order_id: pick.handled_at}))
    report = simulation.run().report
    if report.orders_open:
        raise SystemExit(f"{report.orders_open} orders were left open")
    late = sum(done_at[order.order_id] > order.due_at for order in scenario.orders)
    return report.pod_station_visits, report.orders_per_hour, report.turnover_mean_s, report.backlog_time_max_s, late


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--groceries", help="an orders file to try too")
    parser.add_argument("--only", nargs="+", default=[""], help="the workloads whose names hold one of these")
    parser.add_argument("--methods", nargs="+", default=["integrated", "split", "timesplit"])
    parser.add_argument("--seeds", nargs="+", type=int, default=[200, 201, 202], help="no weight was chosen on these")
    args = parser.parse_args()
    workloads = {"groceries": partial(from_file, args.groceries), **WORKLOADS} if args.groceries else WORKLOADS
    for name, workload in workloads.items():
        for method in args.methods if any(word in name for word in args.only) else ():
            runs = [measure(workload(method, seed)) for seed in args.seeds]
            visits, per_hour, turnover, wait, late = map(mean, zip(*runs, strict=True))
            print(
                f"{name:<37}{method:<11}{visits:.0f} visits, {per_hour:.0f} orders an hour, "
                f"turn-over {turnover:.0f} s, longest wait {wait:.0f} s, {late:.1f} late",
                flush=True,
            )


if __name__ == "__main__":
    main()
