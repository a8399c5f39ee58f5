"""Seeded runs on random floors, judged by the robots' true poses: no collision, no deadlock, every order picked.

python benchmarks/safety.py [--runs 1000] [--jobs 2]

Floors have one-way or two-way aisles, dead ends, waypoints closer than a robot is wide, or crooked and crossing lanes.
Fleets go up to one robot for each storage place, and `disturb` up to 0.2. Every second run also has breakdowns of up to
400 s and closed lanes, and every fifth uses WHCA*n.
"""

import argparse
import sys
from pathlib import Path

from joblib import Parallel, delayed

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "test"))

from support.floors import KINDS
from support.runs import rough_run

METHODS = ["sequential", "split", "timesplit"]


def trial(number: int) -> str:
    kind, seed = list(KINDS)[number % len(KINDS)], number // len(KINDS)
    values = {"method": METHODS[seed % 3], "planner": {"budget": 0.02}}
    values["traffic"] = {"planner": "sipp" if seed % 5 else "whca"}
    try:
        rough_run(kind, seed, incidents=seed % 2 == 1, **values)
    except Exception as error:
        return f"run {number} ({kind}, seed {seed}): {error!r}"
    return ""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--runs", type=int, default=1000)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=2)
    args = parser.parse_args()
    numbers, failures = range(args.first, args.first + args.runs), 0
    for failure in filter(None, Parallel(args.jobs, return_as="generator")(map(delayed(trial), numbers))):
        failures += 1
        print(failure, flush=True)
    print(f"{args.runs} runs, {failures} failed")
    return int(failures > 0)


if __name__ == "__main__":
    raise SystemExit(main())
