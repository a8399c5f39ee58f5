"""Times the planner's periods under a long backlog, with the order manager but without motion.

Each picker finishes a unit every 13 s, and a new order arrives for each one that leaves the backlog.
A period's time is all that the planner computes for it: reading updates, the snapshot, the prefilter and the solve.
"""

import argparse
import resource
import time
from collections import deque

import numpy as np

from rmfs_ros.assignment.planner import Planner
from rmfs_ros.generate.instances import draw_instance
from rmfs_ros.messages.orders import BacklogUpdate, OrderStatus, SubmitOrder
from rmfs_ros.messages.planning import PlannerStatus, Proposal
from rmfs_ros.messages.stations import PickDone
from rmfs_ros.messages.tasks import FleetUpdate
from rmfs_ros.orders.manager import OrderManager
from rmfs_ros.settings import Settings
from rmfs_ros.warehouse.layout import Layout, Station
from rmfs_ros.warehouse.scenario import Scenario


def measure(method: str, args: argparse.Namespace) -> None:
    orders, inventory = draw_instance(args.orders + 3 * args.periods, args.skus, args.pods, 3)
    stations = tuple(Station(f"s{number}", number) for number in range(args.stations))
    layout = Layout("no floor", (), (), (), (), stations)
    settings = Settings(method=method, objective=args.objective)
    scenario = Scenario(settings, layout, orders[: args.orders], inventory, {}, ())
    arrivals, mail, now = deque(orders[args.orders :]), deque([FleetUpdate(True, 8 * args.stations, ())]), 0.0
    manager = OrderManager(scenario, mail.append)
    planner = Planner(scenario, mail.append, lambda work, then: then(work(), now))
    periods, gaps, spent = [], [], 0.0
    picking = np.random.default_rng(0)
    while len(periods) <= args.periods:
        manager.wake(now)
        while mail or planner.wake_at <= now:
            message, start = mail.popleft() if mail else None, time.perf_counter()
            if isinstance(message, BacklogUpdate | FleetUpdate):
                planner.handlers()[type(message)](message, now)
            elif message is None:
                planner.wake(now)
            spent += time.perf_counter() - start
            if isinstance(message, Proposal | PickDone):
                manager.handlers()[type(message)](message, now)
            elif isinstance(message, PlannerStatus):
                periods.append(spent)
                gaps.append(message.last_gap)
                spent = 0.0
        now += 13 / args.stations
        station = stations[picking.integers(args.stations)].name
        for pick in [pick for pick in manager.book.workload.work(station).picks if pick.pod][:1]:
            mail.append(PickDone(pick.pick_id, station, pick.pod, pick.order_id, pick.sku, pick.quantity, now, now))
        while arrivals and manager.book.counts[OrderStatus.BACKLOG] < args.orders:
            order = arrivals.popleft()
            manager.submit(SubmitOrder(order.order_id, order.lines), now)
    median, p99, longest = 1000 * np.percentile(periods[1:], [50, 99, 100])
    print(
        f"{method:<11} first {periods[0]:.2f} s (gap {gaps[0]:.0%}); later: median {median:.1f} ms, "
        f"99% {p99:.1f} ms, longest {longest:.0f} ms, {np.mean(np.array(gaps[1:]) > 0):.1%} unproven; "
        f"peak memory so far {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name, default in {"orders": 10_000, "skus": 3000, "pods": 3000, "stations": 16, "periods": 1000}.items():
        parser.add_argument(f"--{name}", type=int, default=default)
    parser.add_argument("--methods", nargs="+", default=["sequential", "integrated", "split", "timesplit"])
    parser.add_argument("--objective", choices=["lookahead", "paper"], default="lookahead")
    args = parser.parse_args()
    for method in args.methods:
        measure(method, args)


if __name__ == "__main__":
    main()
