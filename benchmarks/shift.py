"""A day's shift, hour by hour: does anything run flat, starve, leak or slow down?

python benchmarks/shift.py [--hours 24] [options of `rmfs simulate`]
"""

import argparse
import time
from collections import Counter
from pathlib import Path

from rmfs_ros.cli.options import add_run_options, overrides_from
from rmfs_ros.files.scenario.config import load_settings
from rmfs_ros.files.scenario.loader import load_scenario
from rmfs_ros.messages.robots import RobotState
from rmfs_ros.messages.stations import PickDone
from rmfs_ros.sim.run import Simulation


def resident_mb() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * 4096 / 2**20


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add_run_options(parser)
    parser.add_argument("--hours", type=int, default=24)
    args = parser.parse_args()
    scenario = load_scenario(load_settings(args.config or Path("config/shift.yaml"), overrides_from(args)))
    run = Simulation(scenario)
    stock = Counter({(pod, sku): units for pod, skus in scenario.inventory.items() for sku, units in skus.items()})
    putting, charging = {station.name for station in scenario.put_stations}, set()
    hour = {"lowest": 1.0, "charging": 0, "put": 0}

    def on_pick(done: PickDone, now: float) -> None:
        stock[done.pod, done.sku] += done.quantity if done.station in putting else -done.quantity
        hour["put"] += done.quantity * (done.station in putting)

    def on_state(state: RobotState, now: float) -> None:
        (charging.add if state.charging else charging.discard)(state.robot)
        hour["lowest"], hour["charging"] = min(hour["lowest"], state.battery), max(hour["charging"], len(charging))

    run.loop.listen(PickDone, on_pick)
    run.loop.listen(RobotState, on_state)
    print("hour  orders  oldest open s  units put  lowest charge  most charging  ms a period  CPU s  MB")
    before, book = run.report(), run.orders.book
    for number in range(1, args.hours + 1):
        began = time.process_time()
        hour.update(lowest=1.0, charging=0, put=0)
        run.loop.run(3600 * number)
        report = run.report()
        oldest = max((run.loop.now - order.placed_at for order in book.active.values()), default=0)
        solving = (report.solve_later_s - before.solve_later_s) / max(1, report.periods - before.periods)
        print(
            f"{number:4} {report.orders_completed - before.orders_completed:7} {oldest:14.0f} {hour['put']:10} "
            f"{hour['lowest']:14.0%} {hour['charging']:14} {1000 * solving:12.2f} {time.process_time() - began:6.1f} "
            f"{resident_mb():4.0f}",
            flush=True,
        )
        before = report
    balances = stock == Counter(book.stock.quantity) and min(stock.values()) >= 0
    print(f"longest wait in the backlog {before.backlog_time_max_s:.0f} s; stock balances: {balances}")
    return int(not balances)


if __name__ == "__main__":
    raise SystemExit(main())
