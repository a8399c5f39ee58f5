"""`lookahead` against `paper` on the paper's eight 250-order parameter sets, each with a seed of its own.

No rule can need fewer visits than the fewest pods that hold every ordered SKU, so that bound is printed too.
"""

import argparse
from itertools import product
from statistics import mean

from visits import fewest_pods

from rmfs_ros.files.scenario.loader import build_scenario, load_layout
from rmfs_ros.generate.instances import draw_instance
from rmfs_ros.messages.report import Report
from rmfs_ros.settings import Settings
from rmfs_ros.sim.run import simulate
from rmfs_ros.warehouse.orders import Inventory, Order

Instance = tuple[tuple[Order, ...], Inventory]
SETS = list(product((20, 100), (50, 100), (2, 3)))  # SKUs, pods, SKUs in a pod


def run(instance: Instance, settings: Settings) -> Report:
    result = simulate(build_scenario(settings, load_layout(settings), *instance))
    if result.report.orders_open:
        raise SystemExit(f"orders were left open with {settings}")
    return result.report


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--robots", type=int, default=8)
    parser.add_argument("--seed", type=int, default=100, help="the first set's; the constants were tuned on 0 to 7")
    parser.add_argument("--methods", nargs="+", default=["integrated", "split", "timesplit"])
    parser.add_argument("--objectives", nargs="+", default=["paper", "lookahead"])
    args = parser.parse_args()
    instances = {seed: draw_instance(250, *values, seed) for seed, values in enumerate(SETS, args.seed)}
    print(f"no fewer than {mean(fewest_pods(*instance) for instance in instances.values()):.1f} visits are possible")
    for method, objective in product(args.methods, args.objectives):
        reports = [
            run(instance, Settings(method=method, objective=objective, robots=args.robots, seed=seed))
            for seed, instance in instances.items()
        ]
        busy = [report.picker_utilisation for report, values in zip(reports, SETS, strict=True) if values[0] == 100]
        print(
            f"{method:<11}{objective:<10}{mean(report.pod_station_visits for report in reports):.1f} visits, "
            f"{mean(report.orders_per_hour for report in reports):.0f} orders an hour, "
            f"turn-over {mean(report.turnover_mean_s for report in reports):.0f} s, "
            f"pickers busy with 100 SKUs {mean(busy):.1%} (least {min(busy):.1%}), "
            f"{1000 * mean(report.solve_later_s / report.periods for report in reports):.1f} ms a period",
            flush=True,
        )


if __name__ == "__main__":
    main()
