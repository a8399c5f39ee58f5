"""Plays seeded incidents against the real controllers, and prints a shrunk script for each failure.

python benchmarks/incidents.py [--runs 10000] [--first 0]
"""

import argparse
import sys
import time
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "test"))

from support.incidents.script import draw_script, play, verdict


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--runs", type=int, default=10_000)
    parser.add_argument("--shrink", type=int, default=3, help="failures to shrink and print in full")
    args = parser.parse_args()
    failures, incidents = Counter[str](), 0
    for seed in range(args.first, args.first + args.runs):
        script = draw_script(seed)
        incidents += len(script.incidents)
        if failure := play(script):
            print(verdict(seed) if failures.total() < args.shrink else f"seed {seed}: {failure.cause:.100}", flush=True)
            failures[failure.kind] += 1
    print(f"{args.runs} runs with {incidents} incidents in {time.process_time():.0f} CPU s; failed: {dict(failures)}")
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main())
