"""Plays seeded incidents against the real controllers, and prints a shrunk script for each failure.

python benchmarks/incidents.py [--runs 10000] [--first 0]
"""

import argparse
import sys
import time
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "test"))

from support.incidents import floor
from support.incidents.script import LAYOUTS, SMALL, draw_script, play, verdict


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--runs", type=int, default=10_000)
    parser.add_argument("--seconds", type=float, default=float("inf"), help="end early after so long")
    parser.add_argument("--floors", nargs="+", choices=LAYOUTS, default=SMALL)
    parser.add_argument("--only", nargs="+", choices=[kind.__name__ for kind in floor.INCIDENTS], default=())
    parser.add_argument("--shrink", type=int, default=3, help="failures to shrink and print in full")
    args = parser.parse_args()
    failures, runs, deadline = Counter[str](), 0, time.monotonic() + args.seconds
    while runs < args.runs and time.monotonic() < deadline:
        seed, runs = args.first + runs, runs + 1
        if failure := play(script := draw_script(seed, args.floors, args.only)):
            in_full = failures.total() < args.shrink
            print(verdict(script) if in_full else f"seed {seed}: {failure.cause:.100}", flush=True)
            failures[failure.kind] += 1
    print(f"{runs} runs from seed {args.first} in {time.process_time():.0f} CPU s; failed: {dict(failures)}")
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main())
