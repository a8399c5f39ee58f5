"""Time and memory of reading an orders file, and of one ten times as long.

Usage: python benchmarks/load_orders.py [ORDERS.csv]. The order id must be the first column.
Without a file, 33,000 generated orders (about 83,000 lines) are used.
"""

import multiprocessing
import resource
import sys
import tempfile
import time
from pathlib import Path

from rmfs_ros.files.tables.orders import read_orders, write_orders
from rmfs_ros.generate.instances import draw_orders


def measure(path: Path) -> str:
    before, start = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.process_time()
    orders = read_orders(path)
    seconds, grown = time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before
    lines = sum(len(order.lines) for order in orders)
    return f"{len(orders):>8} orders {lines:>8} lines {seconds:6.2f} s CPU {grown / 1024:6.0f} MB more at the peak"


def generate(path: Path) -> None:
    with path.open("w") as file:
        write_orders(file, draw_orders(33_000, 3000, per_hour=1000))


def repeat(source: Path, target: Path, times: int) -> None:
    with target.open("w") as file:
        for copy in range(times):
            with source.open() as rows:
                header = next(rows)
                file.write("" if copy else header)
                file.writelines(f"{copy}-{row.rstrip()}\n" for row in rows)


def main() -> None:
    # A process for each step, as peak memory never falls.
    with tempfile.TemporaryDirectory() as folder, multiprocessing.Pool(1, maxtasksperchild=1) as pool:
        source, tenfold = Path(sys.argv[1] if sys.argv[1:] else f"{folder}/orders.csv"), Path(folder, "tenfold.csv")
        if not sys.argv[1:]:
            pool.apply(generate, (source,))
        repeat(source, tenfold, 10)
        for path in (source, tenfold):
            print(pool.apply(measure, (path,)))


if __name__ == "__main__":
    main()
