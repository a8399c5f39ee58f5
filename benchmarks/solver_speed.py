"""Times `rmfs solve` against a literal implementation of the paper's models, and compares their optima.

The reference is a Python file with `solve(snapshot, method) -> (decision, proved, seconds)` and
`objective(snapshot, method, decision)`, which raises ValueError for a decision that breaks a constraint.
"""

import argparse
import json
import runpy
import subprocess
import sys
from pathlib import Path


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("snapshots", type=Path)
    parser.add_argument("reference", type=Path)
    args = parser.parse_args()
    reference = runpy.run_path(str(args.reference))
    command = [sys.executable, "-m", "rmfs_ros", "solve", str(args.snapshots)]
    decisions = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.splitlines()
    ours_s = theirs_s = 0.0
    wrong = 0
    for number, (line, answer) in enumerate(zip(args.snapshots.read_text().splitlines(), decisions, strict=True), 1):
        snapshot, ours = json.loads(line), json.loads(answer)
        theirs, _, seconds = reference["solve"](snapshot, snapshot["method"])
        values = [reference["objective"](snapshot, snapshot["method"], decision) for decision in (ours, theirs)]
        if len({*values, ours["objective"], snapshot.get("optimum", values[0])}) > 1 or not ours["optimal"]:
            wrong += 1
            print(f"line {number}: {values[0]} (proven: {ours['optimal']}) against the reference's {values[1]}")
        ours_s += ours["seconds"]
        theirs_s += seconds
    print(f"{len(decisions) - wrong} of {len(decisions)} optima agree")
    print(f"rmfs solve {ours_s:.3f} s, reference {theirs_s:.1f} s: {theirs_s / ours_s:.0f} times faster")
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
