"""How long live robots wait for a route: from a goal's publication to that of the first route that leads to it.

python benchmarks/route_latency.py [--robots 100] [--seconds 180] [options of `rmfs up`]

On a generated floor, at real time, with a backlog that keeps the robots busy. The start, when all ask at once, is
counted apart.
"""

import argparse
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from floors import generated_map
from rclpy.qos import qos_profile_sensor_data
from rclpy.serialization import deserialize_message
from rmfs_interfaces.msg import Goal, Route
from rosgraph_msgs.msg import Clock

from rmfs_ros.bringup.domain import claim_domain
from rmfs_ros.ros.stamps import seconds_of

RMFS = [sys.executable, "-m", "rmfs_ros"]
START = 20.0  # seconds
HEARTBEAT_BYTES = 1000  # a longer message is the monitor's, on all robots


def busy_floor(folder: str, robots: int) -> list[str]:
    floor = generated_map(folder, robots)
    sizes = [word for name in ("--orders", "--skus", "--pods") for word in (name, str(10 * robots))]
    subprocess.run([*RMFS, "generate", "instance", *sizes, "--out", folder], check=True)
    return ["--map", floor, "--orders", f"{folder}/orders.csv", "--inventory", f"{folder}/inventory.csv"]


def taken(subscription: Any) -> Iterator[tuple[Any, float]]:
    """What has come, and when it was sent. Spinning the node would take a good part of a core from the warehouse."""
    while message := subscription.handle.take_message(subscription.msg_type, subscription.raw):
        yield message[0], message[1]["source_timestamp"] / 1e9


class Stopwatch:
    def __init__(self, seconds: float) -> None:
        self.asked: dict[int, float] = {}
        self.answered: dict[int, float] = {}
        self.clock: list[tuple[float, float]] = []
        self.cpu: dict[str, list[tuple[float, float]]] = defaultdict(list)
        self._seconds = seconds
        self._node = node = rclpy.create_node("stopwatch")
        self._goals = node.create_subscription(Goal, "/rmfs/goal", print, 4096)
        self._routes = node.create_subscription(Route, "/rmfs/route", print, 4096)
        self._ticks = node.create_subscription(Clock, "/clock", print, qos_profile_sensor_data)
        self._health = node.create_subscription(DiagnosticArray, "/diagnostics", print, 100, raw=True)

    def read(self) -> None:
        for first_seen, subscription in ((self.asked, self._goals), (self.answered, self._routes)):
            for message, at in taken(subscription):
                first_seen.setdefault(message.goal_id, at)
        for tick, at in taken(self._ticks):
            if 0 < (now := seconds_of(tick.clock)) < self._seconds:
                self.clock.append((at, now))
        for data, at in taken(self._health):
            for status in deserialize_message(data, DiagnosticArray).status if len(data) < HEARTBEAT_BYTES else ():
                figures = {pair.key: pair.value for pair in status.values}
                if 0 < float(figures.get("time_s", 0)) < self._seconds:
                    self.cpu[status.name.split()[-1]].append((at, float(figures["cpu_s"])))


def rate(readings: list[tuple[float, float]]) -> float:
    (began, first), (ended, last) = readings[0], readings[-1]
    return (last - first) / (ended - began)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seconds", type=float, default=180)
    parser.add_argument("--robots", type=int, default=100)
    args, options = parser.parse_known_args()
    if args.seconds < 2 * START:
        parser.error(f"--seconds: the start alone takes {START:g}, so give at least {2 * START:g}")
    domain = claim_domain(os.environ)
    domain.claim.close()  # `rmfs up` claims it again
    os.environ.update(domain.environment)
    rclpy.init()
    watch = Stopwatch(args.seconds)
    with tempfile.TemporaryDirectory() as folder:
        options += [*busy_floor(folder, args.robots), "--until", str(args.seconds)]
        warehouse = subprocess.Popen([*RMFS, "up", *options])
        try:
            while warehouse.poll() is None:
                time.sleep(0.1)
                watch.read()
        finally:
            warehouse.send_signal(signal.SIGINT)
    if warehouse.returncode:
        sys.exit(warehouse.returncode)
    routed = {goal: at for goal, at in watch.asked.items() if goal in watch.answered}
    times, waits = np.array([(at, 1000 * (watch.answered[goal] - at)) for goal, at in routed.items()]).T
    early = times < watch.clock[0][0] + START
    print(f"{len(watch.asked)} goals, of which {len(watch.asked) - len(routed)} were replaced or still open at the end")
    for when, part in (("at the start", waits[early]), ("after it", waits[~early])):
        median, most, longest = np.percentile(part, [50, 99, 100])
        print(f"{len(part)} routed {when}: median {median:.1f}, 99% {most:.0f}, longest {longest:.0f} ms")
    print(f"the clock ran at {rate(watch.clock):.3f} times real time")
    cores = {node: rate(readings) for node, readings in sorted(watch.cpu.items())}
    print(
        f"the nodes used {sum(cores.values()):.2f} cores:", ", ".join(f"{n} {share:.2f}" for n, share in cores.items())
    )


if __name__ == "__main__":
    main()
