"""Three days on one state, with a restart each night and a new export each morning.

    python benchmarks/three_days.py [--orders 60] [--minutes 40] [--speed 40] [--seed 0] [--keep DIR]

Each day is `rmfs up` on the small map. Summer time begins on the second day, and each export repeats the days before.
The picks alone decide whether each order was picked once and on its day, and which orders were late.
"""

import argparse
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "test"))

from support.three_days import MORNINGS, Shop


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--orders", type=int, default=60, help="A day's orders.")
    parser.add_argument("--minutes", type=int, default=40, help="Over which they arrive.")
    parser.add_argument("--speed", type=float, default=40)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--keep", type=Path, metavar="DIR", help="A new folder in which to leave the files.")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        if args.keep:
            args.keep.mkdir(parents=True)
        shop = Shop(args.keep or Path(temporary), args.orders, args.minutes, args.seed)
        for day, morning in enumerate(MORNINGS):
            run = shop.work(day, args.speed)
            print(f"== {morning:%d %B}\n{run.stderr}{run.stdout}", flush=True)
        late = shop.judge(run.stdout)
    print(f"{len(MORNINGS) * args.orders} orders were each picked once, on their day.")
    print(f"The picks, the report and the export agree on the {len(late)} late ones: {', '.join(sorted(late))}")


if __name__ == "__main__":
    main()
