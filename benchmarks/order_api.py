"""Sends orders to a running warehouse at a steady rate, one a request, and checks that none is lost.

python benchmarks/order_api.py [--rate 200] [--seconds 60]
"""

import argparse
import json
import random
import re
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from pathlib import Path

import numpy as np

from rmfs_ros.files.scenario.loader import load_scenario
from rmfs_ros.files.tables.orders import read_orders, write_inventory, write_orders
from rmfs_ros.generate.instances import draw_instance
from rmfs_ros.settings import Settings

SKUS = 500
CONNECTIONS = 64
WINDOW = 5.0  # seconds
# With the paper's pickers and so long a backlog, all robots would soon stand in the queues.
QUICK_PICKERS = "stations: {pick_time: 1, handling_time: 2}"


class Client(threading.local):
    def __init__(self, port):
        self.connection = HTTPConnection("127.0.0.1", port, timeout=60)

    def ask(self, path, body=None):
        headers = {"Content-Type": "application/json"}
        self.connection.request("POST" if body else "GET", path, body and json.dumps(body), headers)
        response = self.connection.getresponse()
        return response.status, json.loads(response.read())

    def progress(self):
        report = self.ask("/api/report")[1]
        return [report.get(key, 0) for key in ("distance_m", "items_picked", "periods", "solve_later_s")]


def write_inputs(folder):
    """Gives the SKUs. There is stock for every order, so all reach the planner."""
    (folder / "config.yaml").write_text(QUICK_PICKERS)
    pods = list(load_scenario(Settings()).pods)
    orders, drawn = draw_instance(50, SKUS, len(pods), 3, seed=1)
    with open(folder / "orders.csv", "w", newline="") as file:
        write_orders(file, orders)
    with open(folder / "inventory.csv", "w", newline="") as file:
        write_inventory(file, {pod: dict.fromkeys(skus, 100_000) for pod, skus in zip(pods, drawn.values())})
    return sorted({sku for skus in drawn.values() for sku in skus})


def follow_events(port, heard_at):
    connection = HTTPConnection("127.0.0.1", port)
    connection.request("GET", "/api/events/stream")
    for line in connection.getresponse():
        if line.startswith(b"data:"):
            heard_at.setdefault(json.loads(line[5:])["order_id"], time.monotonic())


def cpu_seconds(launcher):
    """By node."""
    used = {}
    for pid in Path(f"/proc/{launcher}/task/{launcher}/children").read_text().split():
        node = re.search(r"nodes\.(\w+)", Path(f"/proc/{pid}/cmdline").read_text())[1]
        used[node] = sum(map(int, Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13])) / 100
    return used


def measure(port, launcher, skus, rate, seconds):
    """Gives the ids that were acknowledged. Delays count from when an order was due to be sent."""
    client, rng, heard_at = Client(port), random.Random(1), {}
    while not client.progress()[0]:
        time.sleep(0.5)
    threading.Thread(target=follow_events, args=(port, heard_at), daemon=True).start()

    def send(order, due):
        return client.ask("/api/orders", order)[0], time.monotonic() - due

    due_at, answers, samples = {}, {}, []
    cpu_before, began = cpu_seconds(launcher), time.monotonic()
    with ThreadPoolExecutor(CONNECTIONS) as pool, ThreadPoolExecutor(1) as watcher:
        for number in range(round(rate * seconds)):
            name = f"api{number}"
            lines = [{"sku": sku, "quantity": 1} for sku in rng.sample(skus, rng.randint(1, 3))]
            due_at[name] = due = began + number / rate
            time.sleep(max(due - time.monotonic(), 0))
            answers[name] = pool.submit(send, {"order_id": name, "lines": lines}, due)
            if number % round(rate * WINDOW) == 0:
                samples.append(watcher.submit(client.progress))
    took, cpu = time.monotonic() - began, cpu_seconds(launcher)
    driven, picked, periods, solving = np.diff([each.result() for each in samples], axis=0).T
    statuses, delays = zip(*(answer.result() for answer in answers.values()))
    time.sleep(2)
    lags = [heard_at[name] - due for name, due in due_at.items() if name in heard_at]
    print(f"{len(answers)} orders in {took:.1f} s; statuses {dict(Counter(statuses))}; {len(lags)} on the event stream")
    for what, times in (("answer", delays), ("event", lags)):
        print(
            "{}: median {:.0f} ms, 99% {:.0f} ms, most {:.0f} ms".format(
                what, *np.percentile(times, [50, 99, 100]) * 1e3
            )
        )
    print(f"metres driven in each {WINDOW:g} s: {driven.round().astype(int).tolist()}")
    print(f"units picked in each: {picked.astype(int).tolist()}")
    print(f"{periods.sum():.0f} periods, solved in {solving.sum():.2f} s")
    print("share of a core:", {node: round((cpu[node] - cpu_before[node]) / took, 2) for node in cpu})
    return {name for name, status in zip(answers, statuses) if status in (200, 201)}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rate", type=float, default=200)
    parser.add_argument("--seconds", type=float, default=60)
    args = parser.parse_args()
    rmfs = [sys.executable, "-m", "rmfs_ros"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        skus, state, log = write_inputs(folder), ["--state", folder / "state"], folder / "log"
        inputs = ["--orders", folder / "orders.csv", "--inventory", folder / "inventory.csv"]
        inputs += ["--config", folder / "config.yaml"]
        with log.open("w") as output:
            run = subprocess.Popen([*rmfs, "up", "--port", "0", *inputs, *state], stdout=output, stderr=output)
        try:
            while not (address := re.search(r"http://127.0.0.1:(\d+)", log.read_text())):
                if run.poll() is not None:
                    sys.exit(log.read_text())
                time.sleep(0.2)
            acknowledged = measure(int(address[1]), run.pid, skus, args.rate, args.seconds)
        finally:
            run.send_signal(signal.SIGINT)
            run.wait()
        sys.stderr.writelines(line for line in log.read_text().splitlines(True) if "WARN" in line or "ERROR" in line)
        (folder / "stored.csv").write_bytes(subprocess.check_output([*rmfs, "export", "orders", *state]))
        lost = acknowledged - {order.order_id for order in read_orders(folder / "stored.csv")}
    print(f"acknowledged {len(acknowledged)}, of which the store lacks {len(lost)}")
    return 1 if lost or len(acknowledged) < round(args.rate * args.seconds) else 0


if __name__ == "__main__":
    sys.exit(main())
