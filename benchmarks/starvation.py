"""The longest wait under steady arrivals, with `lookahead` beside `paper`.

Load is the arrival rate as a share of what the method completes under `paper` on a backlog of 250 orders,
or with --of-pickers, of what pickers who never wait could do.
"""

import argparse

from rmfs_ros.files.scenario.loader import build_scenario, load_layout
from rmfs_ros.generate.instances import draw_instance
from rmfs_ros.messages.report import Report
from rmfs_ros.settings import Settings
from rmfs_ros.sim.run import simulate

ITEMS_AN_ORDER = 2.5  # the mean of the paper's order sizes


def run(args: argparse.Namespace, method: str, objective: str, orders: int, per_hour: float | None) -> Report:
    settings = Settings(method=method, objective=objective, robots=args.robots, seed=args.seed)
    instance = draw_instance(orders, args.skus, 100, 3, args.seed, per_hour)
    return simulate(build_scenario(settings, load_layout(settings), *instance)).report


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--load", type=float, default=0.9)
    parser.add_argument("--of-pickers", action="store_true")
    parser.add_argument("--hours", type=float, default=8)
    for name, default in {"skus": 100, "robots": 8, "seed": 100}.items():
        parser.add_argument(f"--{name}", type=int, default=default)
    parser.add_argument("--methods", nargs="+", default=["integrated", "split", "timesplit"])
    parser.add_argument("--objectives", nargs="+", default=["paper", "lookahead"])
    args = parser.parse_args()
    for method in args.methods:
        if args.of_pickers:
            most = sum(3600 / station.handling_time for station in load_layout(Settings()).stations) / ITEMS_AN_ORDER
        else:
            most = run(args, method, "paper", 250, None).orders_per_hour
        per_hour = args.load * most
        for objective in args.objectives:
            report = run(args, method, objective, round(per_hour * args.hours), per_hour)
            print(
                f"{method:<11}{objective:<10}{per_hour:.0f} orders an hour: longest wait in the backlog "
                f"{report.backlog_time_max_s:.0f} s, mean turn-over {report.turnover_mean_s:.0f} s, "
                f"{report.visits_per_order:.2f} visits an order, {report.orders_open} orders left",
                flush=True,
            )


if __name__ == "__main__":
    main()
