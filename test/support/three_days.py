"""Three days of a shop on one state: `rmfs up` each morning with that morning's export, and a stop each night."""

import csv
import json
import random
import re
import subprocess
import sys
from collections import Counter
from datetime import datetime, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

from support.crashing import export

ZONE = "Europe/Berlin"
MORNINGS = [datetime(2027, 3, day, 8, tzinfo=ZoneInfo(ZONE)) for day in (27, 28, 29)]  # summer time begins on the 28th
SKUS = [f"sku{number}" for number in range(12)]
HANDLING_TIME = 13


class ShopOrder(NamedTuple):
    name: str
    placed: datetime
    due: datetime
    lines: dict[str, int]


class Shop:
    """Of a day's orders one cannot be in time, a third are urgent, and one is out of stock and cancelled overnight."""

    def __init__(self, folder, orders_a_day, minutes, seed=0):
        self.folder, rng = folder, random.Random(seed)
        self.days = []
        for day, morning in enumerate(MORNINGS):
            orders = [ShopOrder(f"{day}-none", morning, morning.replace(hour=23), {"sold out": 1})]
            for number in range(orders_a_day):
                placed = morning + timedelta(seconds=rng.randrange(60 * minutes))
                due = placed + timedelta(seconds=5 if number == 0 else 80 if number % 3 == 0 else 12 * 3600)
                lines = {sku: rng.randint(1, 2) for sku in rng.sample(SKUS, rng.randint(1, 2))}
                orders.append(ShopOrder(f"{day}-{number}", placed, due, lines))
            self.days.append(orders)
        stock = "".join(f"p{number},{SKUS[number % len(SKUS)]},500\n" for number in range(2 * len(SKUS)))
        (folder / "stock.csv").write_text("pod_id,sku,quantity\n" + stock)

    def write_export(self, day):
        """All orders so far, in the shop's own time. It has not yet heard that yesterday's were shipped."""
        with (self.folder / "export.csv").open("w", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(["Order Number", "Order Status", "Order Date", "Ship By", "SKU", "Item #", "Quantity"])
            for age, orders in enumerate(self.days[day::-1]):
                for name, placed, due, lines in orders:
                    status = "Cancelled" if age and "sold out" in lines else "Completed" if age > 1 else "Processing"
                    times = [time.strftime("%Y-%m-%d %H:%M:%S") for time in (placed, due)]
                    writer.writerows([name, status, *times, sku, n, lines[sku]] for n, sku in enumerate(lines, 1))

    def work(self, day, speed):
        """The time zone is given on the first day only."""
        self.write_export(day)
        files = ["--orders", "export.csv", "--inventory", "stock.csv", "--state", "state", "--report", "report.json"]
        options = ["--map", "small", "--speed", str(speed), "--port", "0", "--exit-when-done"]
        command = [sys.executable, "-m", "rmfs_ros", "up", *files, *options, *([] if day else ["--time-zone", ZONE])]
        run = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, timeout=900, check=False)
        assert (run.returncode, re.findall(r"order '(.*)' cannot be filled", run.stderr)) == (1, [f"{day}-none"]), run
        return run

    def judge(self, summary):
        """By the picks alone: each unit once, on its day and not before its order. Gives the late orders."""
        orders = {order.name: order for day in self.days for order in day if "sold out" not in order.lines}
        picked, late = Counter(), set()
        for pick in export("picks", self.folder / "state"):
            order, units = orders[pick["order_id"]], int(pick["quantity"])
            begun = MORNINGS[0].timestamp() + float(pick["t"])
            assert order.placed.timestamp() <= begun < order.placed.replace(hour=23, minute=59).timestamp()
            picked[order.name, pick["sku"]] += units
            if begun + HANDLING_TIME * units > order.due.timestamp():
                late.add(order.name)
        assert picked == {(name, sku): units for name, order in orders.items() for sku, units in order.lines.items()}

        stored = export("orders", self.folder / "state")
        assert {row["order_id"] for row in stored if row["status"] == "cancelled"} == {"0-none", "1-none"}
        assert {row["order_id"] for row in stored if row["late"] == "1"} == late
        assert json.loads((self.folder / "report.json").read_text())["orders_late"] == len(late)
        named = set(re.search(r"^Late +\d+: (.*?)( and \d+ more)?$", summary, re.MULTILINE)[1].split(", "))
        assert named <= late
        assert len(named) == min(len(late), 20)
        return late
