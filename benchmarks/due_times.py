"""How many orders are late, on the paper's floor with 8 robots.

A batch of 400 orders has due times drawn evenly from a range. In the stream, 240 orders an hour arrive, and each is due
5, 10 or 30 minutes later.
"""

import argparse
import random

from rmfs_ros.files.scenario.loader import build_scenario, load_layout
from rmfs_ros.generate.instances import draw_instance
from rmfs_ros.settings import Settings
from rmfs_ros.sim.run import simulate

BATCHES = {"due in 15 to 100 minutes": (900, 6000), "due in 7 to 67 minutes": (400, 4000)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=100)
    parser.add_argument("--methods", nargs="+", default=["integrated", "split", "timesplit"])
    args = parser.parse_args()
    rng, cases = random.Random(args.seed), {}
    orders, stock = draw_instance(400, 100, 100, 3, args.seed)
    for name, span in BATCHES.items():
        cases[name] = (tuple(order._replace(due_at=rng.uniform(*span)) for order in orders), stock)
    orders, stock = draw_instance(500, 100, 100, 3, args.seed, 240)
    stream = tuple(order._replace(due_at=order.placed_at + rng.choice((300, 600, 1800))) for order in orders)
    for name, instance in {**cases, "a stream": (stream, stock)}.items():
        for method in args.methods:
            settings = Settings(method=method, robots=8, seed=args.seed)
            report = simulate(build_scenario(settings, load_layout(settings), *instance)).report
            print(f"{name:<26}{method:<11}{report.orders_late} late, {report.pod_station_visits} visits", flush=True)


if __name__ == "__main__":
    main()
