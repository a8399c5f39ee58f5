"""What the storage and parking rules save on real baskets: learning from the first half, picking the second.

python benchmarks/storage_and_parking.py groceries.csv storage|parking [--config F] [--seed N]

Baskets arrive steadily at 80% of what the pickers can do, on config/shift.yaml without stalls and batteries.
storage: the first half is the rule's history, and pods are stocked and replenished by the rule.
parking: stock never runs out. The first half is picked too, since the rule learns from visits, but is not counted.
"""

import argparse
import random
import statistics
from collections.abc import Sequence
from itertools import accumulate
from pathlib import Path

from rmfs_ros.cli.options import add_run_options, overrides_from
from rmfs_ros.files.scenario.config import load_settings
from rmfs_ros.files.scenario.loader import build_scenario, load_layout
from rmfs_ros.files.tables.orders import read_orders
from rmfs_ros.sim.run import Simulation
from rmfs_ros.warehouse.layout import Layout
from rmfs_ros.warehouse.orders import Order

LOAD = 0.8
TRIALS = {
    "storage": {rule: {"replenishment.storage": rule, "stock.parking": "nearest"} for rule in ("random", "affinity")},
    "parking": {rule: {"replenishment.enabled": False, "stock.parking": rule} for rule in ("nearest", "demand")},
}


def arriving(baskets: Sequence[Order], layout: Layout, seed: int) -> list[Order]:
    units = statistics.mean(sum(line.quantity for line in order.lines) for order in baskets)
    rate, rng = LOAD * sum(1 / station.handling_time for station in layout.stations) / units, random.Random(seed)
    times = accumulate(rng.expovariate(rate) for _ in baskets)
    return [order._replace(placed_at=time) for order, time in zip(baskets, times, strict=True)]


def per_order(args: argparse.Namespace, values: dict[str, object]) -> tuple[float, float]:
    """Visits and metres."""
    values = {"disturb": 0, "battery.enabled": False, **values, **overrides_from(args)}
    settings = load_settings(args.config or Path("config/shift.yaml"), values)
    layout, baskets = load_layout(settings), read_orders(args.baskets)
    half = len(baskets) // 2
    history = baskets[:half] if args.trial == "storage" else ()
    orders = arriving(baskets[len(history) :], layout, settings.seed)
    run = Simulation(build_scenario(settings, layout, orders, None, history=history))
    run.loop.run(orders[half - len(history)].placed_at)
    before, after = run.report(), run.run().report
    assert not after.orders_open
    counted = after.orders_completed - before.orders_completed
    return (after.pod_station_visits - before.pod_station_visits) / counted, (
        after.distance_m - before.distance_m
    ) / counted


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("baskets", type=Path)
    parser.add_argument("trial", choices=TRIALS)
    add_run_options(parser)
    args = parser.parse_args()
    first = None
    for rule, values in TRIALS[args.trial].items():
        visits, metres = per_order(args, values)
        first = first or (visits, metres)
        changes = f"({visits / first[0] - 1:+.1%}, {metres / first[1] - 1:+.1%})"
        print(f"{rule:9} {visits:.2f} visits and {metres:.1f} m an order {changes}", flush=True)


if __name__ == "__main__":
    main()
