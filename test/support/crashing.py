"""A small warehouse under `rmfs up` that is killed and started again, with a shop that keeps sending orders."""

import csv
import io
import itertools
import os
import random
import signal
import sys
import time
from collections import Counter
from contextlib import redirect_stdout, suppress
from dataclasses import replace

from rmfs_ros.bringup.parameters import load_run
from rmfs_ros.bundled import bundled_path
from rmfs_ros.cli.main import main
from rmfs_ros.messages.orders import SubmitDelivery, SubmitOrder
from rmfs_ros.messages.replies import Code
from rmfs_ros.messages.report import Report
from rmfs_ros.ros.convert import from_ros, ros_type, to_ros
from rmfs_ros.ros.topics import SERVICES, TOPICS
from rmfs_ros.warehouse.orders import OrderLine
from support.referee import Referee
from support.ros import PATIENCE, Child, children_of, is_running

EVERYTHING = "everything"
SKUS = [f"sku{number}" for number in range(12)]
UNITS = 500
CHARGERS_Y = 7
_ASK_AGAIN = 1.0
# The small map gets chargers, and one of its stations stores deliveries too. Batteries last a few tasks.
_CHARGERS = "waypoints: {c1: [0, 7], c2: [1, 7]}\ntwo_way: [[x0y6, c1], [x1y6, c2]]\nchargers: [c1, c2]\n"
_SHIFT = """
replenishment: {enabled: true, stations: [s2], pod_capacity: 5000, bundle: 4}
battery: {enabled: true, range: 3000, loaded_range: 1500, charge_minutes: 3}
"""


def export(table, state):
    with redirect_stdout(io.StringIO()) as text:
        assert main(["export", table, "--state", str(state)]) == 0
    return list(csv.DictReader(io.StringIO(text.getvalue())))


class Site:
    """The files. Each SKU lies in two pods. `acknowledged` begins with the orders of the file.

    A `shift` has replenishment and charging.
    """

    def __init__(self, folder, seed=0, orders=4, robots=5, speed=20, method="split", config="", shift=False):
        self.folder, self.state, self.trace = folder, folder / "state", folder / "trace"
        self.random = random.Random(seed)
        self.stock = {(f"p{number + 1}", SKUS[number % len(SKUS)]): UNITS for number in range(2 * len(SKUS))}
        self.acknowledged = {f"file{number}": self.draw_lines() for number in range(orders)}
        self.write_orders(folder / "orders.csv")
        stock = "".join(f"{pod},{sku},{units}\n" for (pod, sku), units in self.stock.items())
        (folder / "inventory.csv").write_text(f"pod_id,sku,quantity\n{stock}")
        files = "orders: orders.csv\ninventory: inventory.csv"
        self.delivered = {}
        (folder / "map.yaml").write_text(bundled_path("maps/small.yaml").read_text() + _CHARGERS * shift)
        config += _SHIFT * shift
        settings = f"map: map.yaml\n{files}\nrobots: {robots}\nseed: {seed}\nmethod: {method}\n{config}"
        (folder / "site.yaml").write_text(settings)
        options = ["--config", folder / "site.yaml", "--state", self.state, "--trace", self.trace, "--speed", speed]
        self.up = [sys.executable, "-m", "rmfs_ros", "up", *options, "--report", folder / "report.json"]

    def draw_lines(self):
        skus = self.random.sample(SKUS, self.random.randint(1, 2))
        return tuple(OrderLine(sku, self.random.randint(1, 2)) for sku in skus)

    def write_orders(self, path):
        lines = (f"{name},{sku},{units}\n" for name, order in self.acknowledged.items() for sku, units in order)
        path.write_text("order_id,sku,quantity\n" + "".join(lines))

    def poses(self):
        """Each tick's time and rows, as far as they are written whole."""
        text = (self.trace / "robots.csv").read_text().rpartition("\n")[0]
        for t, rows in itertools.groupby(csv.DictReader(io.StringIO(text)), lambda row: row["t"]):
            yield float(t), [(r["robot"], (float(r["x"]), float(r["y"]), float(r["theta"])), r["pod"]) for r in rows]

    def stored_away(self):
        """Whether each unit that was delivered has been put into a pod, once."""
        put, delivered = Counter(), Counter()
        for move in export("movements", self.state):
            put[move["sku"]] += int(move["change"]) * (move["reason"] == "put")
        for lines in self.delivered.values():
            delivered.update(dict(lines))
        return put == delivered

    def judge(self, emptied=()):
        """`acknowledged` was picked exactly once, stock balances, and the robots neither jumped nor collided."""
        assert self.stored_away()
        picks, picked, left = export("picks", self.state), Counter(), Counter(self.stock)
        for pick in picks:
            picked[pick["order_id"], pick["sku"]] += int(pick["quantity"])
            left[pick["pod"], pick["sku"]] -= int(pick["quantity"])
        assert picked == {(name, sku): units for name, order in self.acknowledged.items() for sku, units in order}
        if self.delivered:
            with (self.trace / "restocks.csv").open() as file:
                for put in csv.DictReader(file):
                    left[put["pod"], put["sku"]] += int(put["quantity"])
        stock = {(row["pod_id"], row["sku"]): int(row["quantity"]) for row in export("inventory", self.state)}
        assert stock == {**left, **dict.fromkeys(emptied, 0)}
        moved = Counter()
        for move in export("movements", self.state):
            moved[move["pod_id"], move["sku"]] += int(move["change"])
        assert moved == Counter(stock)
        with (self.trace / "picks.csv").open() as file:
            assert _without_times(csv.DictReader(file)) == _without_times(picks)

        scenario = load_run({"config": str(self.folder / "site.yaml")}).scenario
        limits = scenario.layout.robot_limits  # with room for the four decimals of the file
        limits = replace(limits, max_speed=limits.max_speed + 0.01, acceleration=limits.acceleration + 0.03)
        referee = Referee(replace(scenario, robots=tuple(replace(robot, limits=limits) for robot in scenario.robots)))
        for tick, (t, rows) in enumerate(self.poses()):
            assert t == tick / 10, "the trace has a gap or a repeat"
            referee.poses(t, rows)
        referee.judge()


def _without_times(picks):
    return Counter(tuple(pick.values())[1:] for pick in picks)


class Warehouse:
    def __init__(self, site, probe):
        from diagnostic_msgs.msg import DiagnosticArray

        self.site, self.probe, self.runs = site, probe, []
        self.reports = probe.collect(ros_type(Report), TOPICS[Report].name)
        self._health = probe.collect(DiagnosticArray, "/diagnostics")
        self._clients, self._unanswered, self._numbers = {}, {}, itertools.count()

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.runs[-1].terminate()
        self.runs[-1].wait(PATIENCE)

    def start(self):
        self.runs.append(Child(self.site.up, self.site.folder / f"run{len(self.runs)}"))

    def kill(self, victim):
        run = self.runs[-1]
        nodes = self.wait_for(lambda: found if victim in (*(found := children_of(run.pid)), EVERYTHING) else None)
        if victim == EVERYTHING:
            run.kill()
            run.wait()
        for pid in (doomed := list(nodes.values()) if victim == EVERYTHING else [nodes[victim]]):
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
        self.probe.wait_for(lambda: not any(map(is_running, doomed)))
        if victim == EVERYTHING:
            self.probe.idle(0.5)  # the threads of a process may outlast its first
            self.start()

    def wait_for(self, condition):
        def check():
            assert self.runs[-1].poll() is None, self.runs[-1].err
            self._ask_again()
            return condition()

        return self.probe.wait_for(check)

    def wait_until_working(self, nodes, open_orders):
        """Until each of these nodes has been heard anew, and robots have moved since. It keeps them in work."""
        self.probe.idle(0.1)
        self._health.clear()
        wanted = {f"rmfs: {name}" for name in nodes}
        self.wait_for(lambda: wanted <= {array.status[0].name for array in self._health})
        self.reports.clear()
        self.wait_for(lambda: self.reports and self.reports[-1].distance_m)
        before = self.reports[-1]
        for _ in range(open_orders - before.orders_open):
            self.send_order()
        self.wait_for(lambda: self.reports[-1].distance_m > before.distance_m)

    def send_order(self):
        """Without waiting. As a shop would, it asks again until it has an answer."""
        name = f"shop{next(self._numbers)}"
        self._unanswered[SubmitOrder(name, self.site.draw_lines())] = []
        self._ask_again()

    def send_delivery(self):
        name = f"delivery{next(self._numbers)}"
        self._unanswered[SubmitDelivery(name, self.site.draw_lines())] = []
        self._ask_again()

    def ask(self, request):
        calls = []
        return self.wait_for(lambda: self._answer(request, calls))

    def finish(self):
        """Waits for the last order, and stops the run."""

        def done():
            report = self.reports[-1] if self.reports and not self._unanswered else None
            return report and not report.orders_open and report.orders_completed >= len(self.site.acknowledged)

        while not done():  # patient for as long as picks come
            before = self.reports[-1].items_picked if self.reports else 0
            self.wait_for(lambda before=before: done() or (self.reports and self.reports[-1].items_picked > before))
        self.wait_for(lambda: self.site.stored_away() or self.probe.idle(1.0))
        nodes = children_of(self.runs[-1].pid)
        assert self.runs[-1].end() == 0, self.runs[-1].err
        assert not any(map(is_running, nodes.values())), "a node was left behind"
        assert not any("Traceback" in run.err for run in self.runs)

    def _ask_again(self):
        for request, calls in list(self._unanswered.items()):
            if reply := self._answer(request, calls):
                assert reply.code in (Code.OK, Code.UNCHANGED), reply
                taken = self.site.acknowledged if isinstance(request, SubmitOrder) else self.site.delivered
                taken[request[0]] = request.lines
                del self._unanswered[request]

    def _answer(self, request, calls):
        kind = type(request)
        if kind not in self._clients:
            self._clients[kind] = self.probe.node.create_client(ros_type(kind), SERVICES[kind])
        if answered := [call for _, call in calls if call.done()]:
            return from_ros(answered[0].result())
        if not calls or time.monotonic() - calls[-1][0] > _ASK_AGAIN:
            calls.append((time.monotonic(), self._clients[kind].call_async(to_ros(request))))
        return None
