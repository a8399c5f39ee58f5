"""Compares `sequential` with RAWSim-O's Pod-Match and Demand, at stations of 15 items and of 6 orders.

The folder holds rawsim-o.csv (instance, orders_per_hour, visits_per_order), and for each instance a folder with
orders.csv and inventory.csv. The aim: visits within 20% on each, and no fewer orders per hour on average.
"""

import argparse
import csv
from pathlib import Path
from statistics import fmean

from rmfs_ros.files.scenario.config import load_settings
from rmfs_ros.files.scenario.loader import load_scenario
from rmfs_ros.messages.report import Report
from rmfs_ros.sim.run import simulate

CAPACITIES = ((15, "items"), (6, "orders"))


def report_of(instance: Path, capacity: int, unit: str, seed: int) -> Report:
    files = {"orders": instance / "orders.csv", "inventory": instance / "inventory.csv"}
    stations = {"capacity": capacity, "capacity_unit": unit}
    settings = load_settings(None, {"method": "sequential", "seed": seed, "stations": stations, **files})
    report = simulate(load_scenario(settings)).report
    if report.orders_open:
        raise SystemExit(f"{instance}, seed {seed}: ended with {report.orders_open} orders open")
    return report


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seeds", type=int, default=3)
    args = parser.parse_args()
    references = list(csv.DictReader((args.folder / "rawsim-o.csv").read_text().splitlines()))
    for capacity, unit in CAPACITIES:
        print(f"Stations of {capacity} {unit}, mean of {args.seeds} seeds (RAWSim-O, at 6 orders)")
        rates = []
        for row in references:
            reports = [report_of(args.folder / row["instance"], capacity, unit, seed) for seed in range(args.seeds)]
            visits, theirs = fmean(report.visits_per_order for report in reports), float(row["visits_per_order"])
            rates.append(fmean(report.orders_per_hour for report in reports))
            print(
                f"  {row['instance']:20} {visits:.2f} visits/order ({theirs:.2f}) {visits / theirs - 1:+4.0%}"
                f"  {rates[-1]:.0f} orders/h ({float(row['orders_per_hour']):.0f})"
            )
        print(f"  mean {fmean(rates):.1f} orders/h ({fmean(float(row['orders_per_hour']) for row in references):.1f})")


if __name__ == "__main__":
    main()
