"""How much makespan and pile-on the live system loses against `rmfs simulate` on the same input.

    python benchmarks/live_against_simulate.py --speed 20 --keep DIR [options of both commands]

`--keep` leaves each run's report and trace in DIR.
"""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

FIGURES = (
    "orders_completed",
    "makespan_s",
    "pod_station_visits",
    "pile_on",
    "distance_m",
    "periods",
    "wall_s",
    "cpu_s",
)


def measure(folder: Path, command: str, options: list[str]) -> dict[str, float]:
    report = folder / f"{command}.json"
    files = ["--report", str(report), "--trace", str(folder / command)]
    before = _children_cpu()
    subprocess.run([sys.executable, "-m", "rmfs_ros", command, *options, *files], check=True, stdout=subprocess.DEVNULL)
    return json.loads(report.read_text()) | {"cpu_s": _children_cpu() - before}


def _children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--speed", default="20")
    parser.add_argument("--keep", type=Path, metavar="DIR")
    args, options = parser.parse_known_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = args.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        simulated = measure(folder, "simulate", options)
        live = measure(folder, "up", [*options, "--speed", args.speed, "--exit-when-done"])
    print(f"{'':20}{'simulate':>12}{'up':>12}")
    for name in FIGURES:
        print(f"{name:20}{simulated[name]:12.1f}{live[name]:12.1f}")
    print(f"makespan of up at speed {args.speed}: {live['makespan_s'] / simulated['makespan_s'] - 1:+.1%}")
    print(f"pile-on of up: {live['pile_on'] / simulated['pile_on']:.0%} of the simulation's")


if __name__ == "__main__":
    main()
