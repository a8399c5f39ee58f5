"""The console on a simulated warehouse, with no ROS. As a script, it serves one for a look at the pages."""

import argparse
import threading
import time
from contextlib import contextmanager

from fastapi.testclient import TestClient

from rmfs_ros.bringup.address import LOOPBACK, address_of, listen
from rmfs_ros.console.app import make_app
from rmfs_ros.console.live import LiveModel
from rmfs_ros.console.port import UnavailableError
from rmfs_ros.console.server import BackgroundServer
from rmfs_ros.files.scenario.loader import load_scenario
from rmfs_ros.settings import Settings
from rmfs_ros.sim.run import Simulation

NODES = ("order_manager", "planner", "task_allocator", "path_planner", "station", "monitor")
STOCK = {"p1": {"a": 50, "b": 3}, "p2": {"a": 5, "<b>x</b>": 9}}


def body(order_id, **units):
    """An order as the API takes it."""
    return {"order_id": order_id, "lines": [{"sku": sku, "quantity": n} for sku, n in units.items()]}


class Site:
    """Put a node's name in `silent` to have it miss its heartbeats; the order manager then answers nothing."""

    def __init__(self, scenario, speed=1.0, wall=time.monotonic, **access):
        self.scenario, self.simulation = scenario, Simulation(scenario)
        self.live = LiveModel(scenario, speed, NODES, wall)
        self.lock, self.silent, self.requests = threading.RLock(), set(), []
        for kind, handler in self.live.listeners():
            self.simulation.loop.listen(kind, handler)
        self.app = make_app(self.live, self._call, **access)
        self.advance(0.0, repeat=True)

    def client(self, **options):
        return TestClient(self.app, **{"base_url": "http://localhost", **options})

    def advance(self, seconds, repeat=True):
        """`repeat` does what the nodes do once a second."""
        loop = self.simulation.loop
        with self.lock:
            loop.run(loop.now + seconds)
            for controller in loop._controllers if repeat else ():
                for message in list(controller.standing(loop.now)):
                    loop.send(message)
            loop.send(self.simulation.report())
            loop.run(loop.now)
            for node in set(NODES) - self.silent:
                self.live.hear_node(node)
            self.live.refresh(loop.now)

    def advance_until(self, condition, patience=3000):
        for _ in range(patience):
            if found := condition():
                return found
            self.advance(1.0)
        raise AssertionError("what the test waits for never came")

    async def _call(self, request):
        if "order_manager" in self.silent:
            raise UnavailableError("the order manager is silent")
        with self.lock:
            self.requests.append(request)
            return self.simulation.loop.call(request)


@contextmanager
def running_console(scenario, speed=5.0, port=0, **access):
    """A Site that runs by itself at `url`. `site.server.stop()` takes the console away."""
    site, done = Site(scenario, speed, **access), threading.Event()

    def run():
        ticks = 0
        while not done.wait(0.1):
            ticks += 1
            site.advance(0.1 * speed, repeat=ticks % 10 == 0)

    clock = threading.Thread(target=run, daemon=True)
    with listen(LOOPBACK, port) as listener:
        site.url, site.server = address_of(listener), BackgroundServer(site.app, listener)
        clock.start()
        try:
            yield site
        finally:
            done.set()
            clock.join()
            site.server.stop()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--port", type=int, default=0)
    parser.add_argument("--speed", type=float, default=5.0)
    parser.add_argument("--human", action="store_true")
    for option in ("--map", "--robots", "--orders", "--method"):
        parser.add_argument(option)
    given = {name: value for name, value in vars(parser.parse_args()).items() if value is not None}
    serving = given.pop("speed"), given.pop("port")
    settings = Settings(stations={"pickers": "human"} if given.pop("human") else {}, **given)
    with running_console(load_scenario(settings), *serving) as served:
        print(served.url, flush=True)
        threading.Event().wait()
