"""How long live robots wait for a route: from a goal's publication to that of the first route that leads to it.

python benchmarks/route_latency.py [--seconds 180] [options of `rmfs up`]

By default 100 robots on a generated floor, at real time, with a backlog that keeps them busy.
"""

import argparse
import os
import resource
import signal
import subprocess
import sys
import tempfile
import time
from functools import partial

import numpy as np
import rclpy
from rmfs_interfaces.msg import Goal, Route

from rmfs_ros.bringup.domain import claim_domain

RMFS = [sys.executable, "-m", "rmfs_ros"]


def busy_floor(folder: str) -> list[str]:
    subprocess.run([*RMFS, "generate", "layout", "--robots", "100", "--out", f"{folder}/map.yaml"], check=True)
    sizes = ["--orders", "1000", "--skus", "1000", "--pods", "1000"]
    subprocess.run([*RMFS, "generate", "instance", *sizes, "--out", folder], check=True)
    return ["--map", f"{folder}/map.yaml", "--orders", f"{folder}/orders.csv", "--inventory", f"{folder}/inventory.csv"]


def note(first_seen: dict[int, int], message: Goal | Route, info: dict[str, int]) -> None:
    first_seen.setdefault(message.goal_id, info["source_timestamp"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seconds", default="180")
    args, options = parser.parse_known_args()
    domain = claim_domain(os.environ)
    domain.claim.close()  # `rmfs up` claims it again
    os.environ.update(domain.environment)
    rclpy.init()
    node = rclpy.create_node("stopwatch")
    asked: dict[int, int] = {}
    answered: dict[int, int] = {}
    node.create_subscription(Goal, "/rmfs/goal", partial(note, asked), 4096)
    node.create_subscription(Route, "/rmfs/route", partial(note, answered), 4096)
    with tempfile.TemporaryDirectory() as folder:
        began = time.monotonic()
        warehouse = subprocess.Popen([*RMFS, "up", *busy_floor(folder), *options, "--until", args.seconds])
        try:
            while warehouse.poll() is None:
                rclpy.spin_once(node, timeout_sec=0.2)
        finally:
            warehouse.send_signal(signal.SIGINT)
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    # A goal that was replaced before the path planner woke needs no route.
    waits = np.array([(answered[goal] - at) / 1e6 for goal, at in asked.items() if goal in answered])
    median, most, longest = np.percentile(waits, [50, 99, 100])
    print(f"{len(asked)} goals, {len(waits)} routed: median {median:.1f}, 99% {most:.0f}, longest {longest:.0f} ms")
    print(f"all nodes used {(usage.ru_utime + usage.ru_stime) / (time.monotonic() - began):.2f} cores")


if __name__ == "__main__":
    main()
