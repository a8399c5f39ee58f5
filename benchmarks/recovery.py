"""Every placement of up to four loaded and unloaded robots on three small floors with no place to spare.

python benchmarks/recovery.py [FLOOR ...]

Each choice of the places whose pods are being carried counts as a placement of its own.
"""

import sys
import time
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "test"))

from support.placements import FLOORS, placements, recover


def main() -> int:
    wrong = 0
    for floor in sys.argv[1:] or FLOORS:
        outcomes = Counter[str]()
        for placement in placements(floor):
            outcome = recover(placement)
            if outcome not in ("recovered", "named"):
                wrong += 1
                print(placement, outcome, flush=True)
            outcomes[outcome.split(":")[0]] += 1
        print(f"{floor}: {dict(outcomes)}; {time.process_time():.0f} CPU s so far", flush=True)
    return bool(wrong)


if __name__ == "__main__":
    sys.exit(main())
