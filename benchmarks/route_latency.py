"""How long live robots wait for a route: from a goal's publication to that of the first route that leads to it.

python benchmarks/route_latency.py [--robots 100] [--seconds 180] [options of `rmfs up`]

On a generated floor, at real time, with a backlog that keeps the robots busy. The start, when all ask at once, is
counted apart.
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
from rclpy.qos import qos_profile_sensor_data
from rmfs_interfaces.msg import Goal, Route
from rosgraph_msgs.msg import Clock

from rmfs_ros.bringup.domain import claim_domain

RMFS = [sys.executable, "-m", "rmfs_ros"]
START = 20e9  # nanoseconds from the first goal


def busy_floor(folder: str, robots: int) -> list[str]:
    subprocess.run([*RMFS, "generate", "layout", "--robots", str(robots), "--out", f"{folder}/map.yaml"], check=True)
    sizes = [word for name in ("--orders", "--skus", "--pods") for word in (name, str(10 * robots))]
    subprocess.run([*RMFS, "generate", "instance", *sizes, "--out", folder], check=True)
    return ["--map", f"{folder}/map.yaml", "--orders", f"{folder}/orders.csv", "--inventory", f"{folder}/inventory.csv"]


def note(first_seen: dict[int, int], message: Goal | Route, info: dict[str, int]) -> None:
    first_seen.setdefault(message.goal_id, info["source_timestamp"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seconds", default="180")
    parser.add_argument("--robots", type=int, default=100)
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
    clock: list[tuple[float, float]] = []

    def hear(tick: Clock) -> None:
        if asked and tick.clock.sec < float(args.seconds):
            clock.append((tick.clock.sec + tick.clock.nanosec / 1e9, time.monotonic()))

    node.create_subscription(Clock, "/clock", hear, qos_profile_sensor_data)
    with tempfile.TemporaryDirectory() as folder:
        began = time.monotonic()
        warehouse = subprocess.Popen([*RMFS, "up", *busy_floor(folder, args.robots), *options, "--until", args.seconds])
        try:
            while warehouse.poll() is None:
                rclpy.spin_once(node, timeout_sec=0.2)
        finally:
            warehouse.send_signal(signal.SIGINT)
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    # A goal that was replaced before the path planner woke needs no route.
    times, waits = np.array([(at, (answered[goal] - at) / 1e6) for goal, at in asked.items() if goal in answered]).T
    early = times < times.min() + START
    print(f"{len(asked)} goals")
    for when, part in (("at the start", waits[early]), ("after it", waits[~early])):
        median, most, longest = np.percentile(part, [50, 99, 100])
        print(f"{len(part)} routed {when}: median {median:.1f}, 99% {most:.0f}, longest {longest:.0f} ms")
    (first, wall_first), (last, wall_last) = min(clock), max(clock)
    print(f"the clock ran at {(last - first) / (wall_last - wall_first):.3f} times real time")
    print(f"all nodes used {(usage.ru_utime + usage.ru_stime) / (time.monotonic() - began):.2f} cores")


if __name__ == "__main__":
    main()
