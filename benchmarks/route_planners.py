"""Pod visits an hour under each route planner, where traffic is the limit: 48 robots, quick pickers, one unit a pod.

python benchmarks/route_planners.py [--seeds 3]
"""

import argparse
import itertools
import statistics
from dataclasses import replace

from rmfs_ros.files.scenario.loader import build_scenario
from rmfs_ros.generate.blocks import BlockPlan, block_layout
from rmfs_ros.settings import Settings
from rmfs_ros.sim.run import simulate
from rmfs_ros.warehouse.orders import Order, OrderLine

SECONDS, PODS = 600, 420


def visits_an_hour(two_way: bool, disturb: float, planner: str, seed: int) -> float:
    layout = block_layout(BlockPlan(two_way=two_way))
    quick = tuple(replace(station, pick_time=1, handling_time=2) for station in layout.stations)
    values = {"robots": 48, "until": SECONDS, "disturb": disturb, "seed": seed, "traffic": {"planner": planner}}
    orders = [Order(f"o{number}", (OrderLine(f"sku{number}", 1),)) for number in range(PODS)]
    stock = {f"p{number}": {f"sku{number}": 1} for number in range(PODS)}
    scenario = build_scenario(Settings(method="sequential", **values), replace(layout, stations=quick), orders, stock)
    return simulate(scenario).report.pod_station_visits * 3600 / SECONDS


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--planners", nargs="+", default=["sipp", "whca"])
    args = parser.parse_args()
    for two_way, disturb in itertools.product([False, True], [0.0, 0.03]):
        means = {
            planner: statistics.mean(visits_an_hour(two_way, disturb, planner, seed) for seed in range(args.seeds))
            for planner in args.planners
        }
        figures = ", ".join(f"{planner} {mean:.0f}" for planner, mean in means.items())
        print(f"{'two' if two_way else 'one'}-way aisles, disturb {disturb}: {figures}", flush=True)


if __name__ == "__main__":
    main()
