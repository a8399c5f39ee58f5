"""Seeded `kill -9`s over running warehouses: each acknowledged order is picked once, stock balances, nothing collides.

    python benchmarks/kills.py [--runs 4] [--kills 25] [--seed 0] [--audit AUDIT.py] [--keep DIR]

Each run is `rmfs up --speed 20` on the small map with 5 robots, replenishment and charging. A kill takes one node or,
as often as any one of them, the command and all nodes. One in four follows the last at once; the others wait until
robots move again. Orders are submitted by service all along, and just before and after each kill; so is a delivery
before every other kill. The seed sets victims and pauses, not the timing.
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "test"))

import rclpy

from rmfs_ros.bringup.domain import try_claim
from rmfs_ros.bringup.node_list import NODES
from support.crashing import CHARGERS_Y, EVERYTHING, Site, Warehouse
from support.ros import TEST_DOMAINS, Probe

METHODS = ["split", "sequential", "timesplit", "integrated"]
OPEN_ORDERS = 8


def run(folder, probe, seed, kills):
    rng, victims = random.Random(seed), Counter()
    site = Site(folder, seed, OPEN_ORDERS, method=METHODS[seed % len(METHODS)], shift=True)
    with Warehouse(site, probe) as warehouse:
        for number in range(kills):
            if rng.random() < 0.75 or not number:
                warehouse.wait_until_working(NODES, OPEN_ORDERS)
            probe.idle(rng.uniform(0, 1))
            warehouse.send_order()
            if number % 2:
                warehouse.send_delivery()
            time.sleep(rng.uniform(0, 0.01))
            victim = rng.choice([*NODES, EVERYTHING])
            victims[victim] += 1
            print(victim, end=" ", file=sys.stderr, flush=True)
            warehouse.kill(victim)
            warehouse.send_order()
        warehouse.finish()
    site.judge()
    return site, victims


def charges(site):
    """Arrivals on a charger, by the true poses."""
    docked, arrivals = set(), 0
    for _, rows in site.poses():
        now = {robot for robot, (_, y, _), _ in rows if y > CHARGERS_Y - 0.01}
        docked, arrivals = now, arrivals + len(now - docked)
    return arrivals


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--runs", type=int, default=4)
    parser.add_argument("--kills", type=int, default=25, help="in each run")
    parser.add_argument("--seed", type=int, default=0, help="of the first run")
    parser.add_argument("--audit", type=Path, help="a further judge: AUDIT.py TRACE --orders F --report F")
    parser.add_argument("--keep", type=Path, help="a new folder for the states, traces and logs")
    args = parser.parse_args()
    domain, claim = next((n, claim) for n in TEST_DOMAINS if (claim := try_claim(f"test-domain/{n}")))
    os.environ.update(ROS_DOMAIN_ID=str(domain), ROS_AUTOMATIC_DISCOVERY_RANGE="LOCALHOST")
    victims, orders = Counter(), 0
    with claim, tempfile.TemporaryDirectory() as scratch:
        os.environ["ROS_LOG_DIR"] = scratch
        rclpy.init(args=[])
        probe = Probe(rclpy.get_default_context())
        for seed in range(args.seed, args.seed + args.runs):
            (folder := (args.keep or Path(scratch)).absolute() / f"seed{seed}").mkdir(parents=True)
            site, killed = run(folder, probe, seed, args.kills)
            victims, orders = victims + killed, orders + len(site.acknowledged)
            goods = f"{len(site.acknowledged)} orders, {len(site.delivered)} deliveries"
            print(f"\nseed {seed}: {goods}, {charges(site)} charges, no fault", flush=True)
            if args.audit:
                site.write_orders(folder / "acknowledged.csv")
                files = ["--orders", folder / "acknowledged.csv", "--report", folder / "report.json"]
                subprocess.run([sys.executable, args.audit, site.trace, *files], check=True)
        rclpy.shutdown()
    print(f"{victims.total()} kills, {orders} orders, no fault: {dict(victims)}")


if __name__ == "__main__":
    main()
