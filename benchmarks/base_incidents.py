"""Four Nav2-like stand-in bases and 20 orders, with two minutes of incidents drawn from each seed."""

import argparse
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "test"))

from support.base_floor import BaseFloor


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=100)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--seconds", type=float, default=120.0, help="for which incidents begin; 0: none")
    args = parser.parse_args()
    failed, incidents, gaps = 0, 0, []
    for seed in range(args.first, args.first + args.seeds):
        with tempfile.TemporaryDirectory() as folder:
            floor = BaseFloor(Path(folder), seed)
        finished = floor.run(args.seconds)
        gaps.append(floor.closest - 2 * floor.site.layout.loaded_radius)
        incidents += len(floor.story)
        if not finished or gaps[-1] <= 0:
            failed += 1
            print(f"seed {seed}: {floor.completed} orders, gap {gaps[-1]:.2f} m;", "; ".join(floor.story), flush=True)
    print(f"{args.seeds - failed} of {args.seeds} runs passed, with {incidents} incidents; least gap {min(gaps):.2f} m")
    return bool(failed)


if __name__ == "__main__":
    raise SystemExit(main())
