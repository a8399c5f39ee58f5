"""How closely the cmd_vel driver keeps a stand-in base on its lanes, by the base's true pose.

Each row is a number of seeded tours with straight runs, corners and about-turns, at the paper's limits.
"""

import argparse
import math
import random
import sys
from itertools import pairwise
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "test"))

from rmfs_ros.drivers.base.geometry import Leg, wrapped
from rmfs_ros.drivers.base.stand_in import Build
from rmfs_ros.settings.base_driver import BaseEntry
from rmfs_ros.warehouse.robots import RobotLimits
from support.base import Bench

# The stand-in, the latency that the driver is told, and the control loop's jitter.
CASES = {
    "flawless": (Build(latency=0, noise=0, slip=0), 0.0, 0.0),
    "default stand-in": (Build(), 0.1, 0.02),
    "latency 0.2 s, told 0.1 s": (Build(latency=0.2), 0.1, 0.02),
    "latency 0.02 s, told 0.1 s": (Build(latency=0.02), 0.1, 0.02),
    "latency 0.3 s, told so": (Build(latency=0.3), 0.3, 0.02),
    "noise 1 cm": (Build(noise=0.01), 0.1, 0.02),
    "slip 8%": (Build(slip=0.08), 0.1, 0.02),
    "corrections of 15 cm": (Build(correction=0.15), 0.1, 0.02),
    "control steps up to 0.15 s late": (Build(), 0.1, 0.15),
}


def draw_runs(seed: int) -> list[Leg]:
    draw, corners = random.Random(seed), [(0, 0)]
    heading = (1, 0)
    for _ in range(8):
        length = draw.choice([1, 1, 2, 4, 10])
        corners.append((corners[-1][0] + heading[0] * length, corners[-1][1] + heading[1] * length))
        heading = draw.choice([way for way in [(1, 0), (0, 1), (-1, 0), (0, -1)] if way != heading])
    return [Leg(*ends) for ends in pairwise(corners)]


def ideal_seconds(runs: list[Leg], limits: RobotLimits) -> float:
    """What a simulated robot takes."""
    seconds = sum(abs(wrapped(b.heading - a.heading)) for a, b in pairwise(runs)) / limits.turn_rate
    for run in runs:
        top = min(limits.max_speed, math.sqrt(run.length * limits.acceleration))
        seconds += run.length / top + top / limits.acceleration
    return seconds


def tour(build: Build, latency: float, jitter: float, seed: int) -> tuple[float, float, float, bool]:
    """The worst offset and overshoot, the time against the ideal, and whether it arrived with no fault."""
    bench = Bench(BaseEntry(pose_type="PoseStamped", latency=latency), build, seed=seed, jitter=jitter)
    bench.open_session(1)
    runs, points, run_of_step = draw_runs(seed), [(0.0, 0.0)], []
    for run in runs:
        for metre in range(1, round(run.length) + 1):
            x, y = (a + (b - a) * metre / run.length for a, b in zip(run.start, run.end))
            points.append((x, y))
            run_of_step.append(run)
    bench.go(points)
    began, offset, overshoot = bench.now, 0.0, 0.0
    while not (state := bench.states[-1]).goal_done and not state.fault and bench.now < 600:
        bench.step()
        run = run_of_step[min(state.step, len(run_of_step) - 1)]
        offset = max(offset, run.distance_to(bench.base.pose))
        overshoot = max(overshoot, run.offset(bench.base.pose).x)
    return offset, overshoot, (bench.now - began) / ideal_seconds(runs, bench.limits), bool(state.goal_done)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tours", type=int, default=10)
    tours = parser.parse_args().tours
    print(
        "| Case | Arrived | Worst off lane | Worst overshoot | Time against a simulated robot |\n|---|---|---|---|---|"
    )
    for name, case in CASES.items():
        offsets, overshoots, times, arrived = zip(*(tour(*case, seed) for seed in range(tours)))
        figures = f"{100 * max(offsets):.1f} cm | {100 * max(overshoots):.1f} cm | {sum(times) / tours:.2f}"
        print(f"| {name} | {sum(arrived)} of {tours} | {figures} |")


if __name__ == "__main__":
    main()
