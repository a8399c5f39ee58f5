"""How a start suffers from a store's age: `rmfs up` on a state with no finished orders, and on one with many.

    python benchmarks/store_age.py [--orders 1000000] [--starts 3] [--keep DIR]

The old store is written in version 1's format: each order with two lines and two picks, and the last 100,000 events. It
is upgraded once, which is timed too. A start lasts until an order is found over HTTP and every node has been heard.
"""

import argparse
import json
import os
import re
import sqlite3
import statistics
import sys
import tempfile
import time
import urllib.request
import zlib
from contextlib import closing, suppress
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "test"))

from rmfs_ros.bringup.parameters import load_run
from rmfs_ros.store.database import FILE_NAME, MIGRATIONS
from rmfs_ros.store.initial_state import check_files
from rmfs_ros.store.journal import StoredJournal, check_store
from support.journal import MemoryJournal
from support.ros import Child, children_of

UNITS = 10_000_000
EVENTS = 100_000


def history(orders):
    for number in range(orders):
        name, lines = f"old{number}", {"tea": 1, "mug": 2}
        order = {"order_id": name, "lines": lines, "unassigned": {}, "placed_at": 0.0, "due_at": None, "priority": 0}
        yield "orders", name, order | {"status": "completed", "picked": lines, "totes": 1, "totes_done": 1}
        for serial, (sku, units) in enumerate(lines.items(), 2 * number + 1):
            pick = {"pick_id": serial, "station": "s1", "pod": "A", "order_id": name, "sku": sku, "quantity": units}
            yield "picks", str(serial), pick | {"started_at": 0.0, "handled_at": 0.0}
        if orders - number <= EVENTS:
            event = {"serial": number + 1, "order_id": name, "status": "completed", "reason": "", "at": 0.0}
            yield "order_events", str(number + 1), event
    yield "stock", "A", {"units": {"tea": UNITS - orders, "mug": UNITS - 2 * orders}}
    yield "controllers", "order_manager", {"tally": {"items_picked": 3 * orders}, "last_id": 2 * orders}


def write_version_1(state, config, orders):
    state.mkdir()
    check_files(load_run({"config": str(config)}).scenario, journal := MemoryJournal(), state)
    beginning = [("run", key, record) for key, record in journal.load("run").items()]
    with closing(sqlite3.connect(state / FILE_NAME)) as database, database:
        for statement in (*MIGRATIONS[0], "PRAGMA user_version = 1"):
            database.execute(statement)
        for records in (beginning, history(orders)):
            texts = ((kind, key, json.dumps(record, separators=(",", ":"))) for kind, key, record in records)
            rows = ((*row, zlib.crc32(row[2].encode())) for row in texts)
            database.executemany("INSERT INTO records (kind, key, value, crc32) VALUES (?, ?, ?, ?)", rows)


def get(url):
    with suppress(OSError), urllib.request.urlopen(url, timeout=20) as answer:
        return answer.read().decode()
    return ""


def start(state, config):
    """Seconds on the wall, CPU seconds and peak megabytes of each process, and seconds for some look-ups."""
    began = time.monotonic()
    up = Child(
        [sys.executable, "-m", "rmfs_ros", "up", "--config", config, "--state", state, "--port", 0], state / "up"
    )
    try:
        while not (
            (found := re.search(r"console is at (\S+)", up.err))
            and get(f"{found[1]}/api/orders/new")
            and not re.search(r"rmfs_node_up\S* 0", get(f"{found[1]}/metrics") or "rmfs_node_up 0")
        ):
            assert up.poll() is None, up.err
            time.sleep(0.1)
        seconds, processes = time.monotonic() - began, {"up": up.pid, **children_of(up.pid)}
        ticks = [Path(f"/proc/{pid}/stat").read_text().split()[13:15] for pid in processes.values()]
        cpu = sum(int(tick) for pair in ticks for tick in pair) / os.sysconf("SC_CLK_TCK")
        look_ups = {}
        for query in ("orders", "orders?status=completed", "orders?search=old7", "events", "events?type=stock"):
            asked = time.monotonic()
            assert get(f"{found[1]}/api/{query}")
            look_ups[query] = round(time.monotonic() - asked, 2)
        status = {name: Path(f"/proc/{pid}/status").read_text() for name, pid in processes.items()}
        memory = {name: int(re.search(r"VmHWM:\s+(\d+)", text)[1]) / 1024 for name, text in status.items()}
        return seconds, cpu, memory, look_ups
    finally:
        up.end()


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--orders", type=int, default=1_000_000)
    parser.add_argument("--starts", type=int, default=3)
    parser.add_argument("--keep", type=Path, help="a folder for the states; those that it has are used again")
    args = parser.parse_args()
    os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
    with tempfile.TemporaryDirectory() as scratch:
        (folder := (args.keep or Path(scratch)).absolute()).mkdir(exist_ok=True)
        (folder / "stock.csv").write_text(f"pod_id,sku,quantity\nA,tea,{UNITS}\nA,mug,{UNITS}\n")
        (folder / "orders.csv").write_text("order_id,sku,quantity\nnew,tea,1\n")
        (config := folder / "site.yaml").write_text("map: small\ninventory: stock.csv\norders: orders.csv\n")
        states = {orders: folder / f"state{orders}" for orders in (0, args.orders)}
        for orders, state in states.items():
            if not state.exists():
                write_version_1(state, config, orders)
                began = time.process_time()
                check_store(state)
                StoredJournal(state).close()
                size = (state / FILE_NAME).stat().st_size / 2**20
                print(
                    f"{orders} orders: upgraded in {time.process_time() - began:.1f} CPU s, {size:.0f} MB", flush=True
                )
        runs = {orders: [] for orders in states}
        for _ in range(args.starts):
            for orders, state in states.items():
                runs[orders].append(start(state, config))
    for orders, results in runs.items():
        seconds, cpu, _, look_ups = zip(*results, strict=True)
        print(f"{orders} orders: start {[round(each, 1) for each in seconds]} s, CPU {statistics.median(cpu):.1f} s")
        print(f"  look-ups, in s: {look_ups[-1]}")
    young, old = ({name: max(run[2][name] for run in results) for name in results[0][2]} for results in runs.values())
    print("extra MB:", {name: round(old[name] - young[name], 1) for name in old})


if __name__ == "__main__":
    main()
