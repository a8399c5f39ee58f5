"""What a period of the planner costs as the backlog grows.

    python benchmarks/planner_scale.py FOLDER --orders 1000 12000

The folder holds orders.csv and inventory.csv; each run takes its first so many orders. A period's cost is all the CPU
time that the planner takes after the first one, its search between periods included, divided by their number.
"""

import argparse
import resource
import time
from dataclasses import replace
from pathlib import Path

from rmfs_ros.assignment.planner import Planner
from rmfs_ros.files.scenario.loader import load_scenario
from rmfs_ros.settings import Settings
from rmfs_ros.sim.run import Simulation


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--orders", nargs="+", type=int, default=[1000, 12_000])
    parser.add_argument("--method", default="split")
    parser.add_argument("--until", type=float, default=1800)
    args = parser.parse_args()
    files = {"orders": str(args.folder / "orders.csv"), "inventory": str(args.folder / "inventory.csv")}
    scenario, wake, spent = load_scenario(Settings(**files, method=args.method, until=args.until)), Planner.wake, []

    def timed_wake(planner: Planner, now: float) -> None:
        began = time.process_time()
        wake(planner, now)
        spent.append((now, time.process_time() - began))

    Planner.wake = timed_wake
    for orders in args.orders:
        spent.clear()
        report = Simulation(replace(scenario, orders=scenario.orders[:orders])).run().report
        first, later = (sum(seconds for now, seconds in spent if (now > 0) == is_later) for is_later in (False, True))
        print(
            f"{orders} orders: the first plan takes {first:.1f} s, and each of {report.periods} periods "
            f"{1000 * later / report.periods:.1f} ms; pile-on {report.pile_on:.1f}; "
            f"peak memory so far {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB",
            flush=True,
        )


if __name__ == "__main__":
    main()
