"""Four Nav2-like stand-in bases under the real controllers, at the CPU's speed, and the incidents that befall them."""

import math
import random
from itertools import combinations

from rmfs_ros.assignment.planner import Planner
from rmfs_ros.controller import Controller
from rmfs_ros.drivers.base.geometry import Pose
from rmfs_ros.drivers.base.stand_in import Build, StandIn
from rmfs_ros.files.scenario.config import load_settings
from rmfs_ros.files.scenario.loader import load_scenario
from rmfs_ros.messages.floor import SetLane, SetZone
from rmfs_ros.messages.lift import LiftPosition, LiftState
from rmfs_ros.messages.operations import AddRobot, RemoveRobot, SetService, SetStop
from rmfs_ros.messages.orders import OrderTotals
from rmfs_ros.messages.robots import Placement, Progress, Route
from rmfs_ros.orders.manager import OrderManager
from rmfs_ros.settings.base_driver import BaseEntry
from rmfs_ros.sim.loop import EventLoop
from rmfs_ros.stations.picking import Picking
from rmfs_ros.tasks.allocator import TaskAllocator
from rmfs_ros.traffic.path_planner import PathPlanner
from support.base import Bench
from support.hardware import write_site
from support.journal import MemoryJournal

TICK = 0.05
AMCL = {"pose_topic": "amcl_pose", "odom_topic": "odom"}
ORDINARY = {
    "r1": {"pose_type": "TF", "lift": "SetBool"},
    "r2": {**AMCL, "lift": "Float64MultiArray"},
    "r3": {**AMCL, "lift": "none"},
    "r4": {"pose_type": "TF", "lift": "Bool"},
}
SPACING = 1.4  # for pods of 0.9 m, on two robots that are each 0.2 m off their lanes


class BaseFloor(Controller):
    """Each incident is a generator, which yields the seconds until it goes on, and undoes itself in the end."""

    def __init__(self, folder, seed, correction=0.15):
        self.loop = loop = EventLoop()
        super().__init__(loop.send)
        robots = {name: {"driver": "cmd_vel", **keys} for name, keys in ORDINARY.items()}
        self.site = write_site(folder, robots, settings={"method": "sequential"}, spacing=SPACING)
        self.scenario = scenario = load_scenario(load_settings(self.site.config, {}))
        self.random, build = random.Random(seed), Build(correction=correction, hold_every=30)
        self.benches = {
            name: Bench(BaseEntry(**keys), build, None, Pose(*self.site.starts[name]), 4 * seed + number, 0.02, name)
            for number, (name, keys) in enumerate(ORDINARY.items())
        }
        for bench in self.benches.values():
            bench.journal = MemoryJournal()
            bench.restart_driver()
        self.controllers = [
            loop.add(controller)
            for controller in (
                OrderManager(scenario, loop.send),
                Planner(scenario, loop.send, loop.defer),
                Picking(scenario, loop.send),
                TaskAllocator(scenario, loop.send),
                PathPlanner(scenario, loop.send, 1, scenario.settings.traffic.silent_after),
            )
        ]
        self.wake_at, self.closest, self.completed = 0.0, math.inf, 0
        self.states, self.story, self.under_way, self.off_the_floor = [], [], {}, set()
        self.reasons = {}
        loop.add(self)

    def handlers(self):
        return {
            Route: self._on_route,
            Placement: self._on_placement,
            OrderTotals: self._on_totals,
            Progress: self._on_progress,
        }

    def run(self, incidents_for=0.0, patience=900.0):
        """Gives whether all orders were completed."""
        while self.loop.now < incidents_for:
            self.loop.run(self.loop.now + self.random.uniform(2, 12))
            if free := [name for name in self.benches if name not in self.under_way]:
                self.begin(self.random.choice(INCIDENTS), self.random.choice(free))
        end = self.loop.now + patience
        while self.loop.now < end and (self.completed < 20 or self.under_way):
            self.loop.run(self.loop.now + 5)
            for name, reason in self.reasons.items():
                if "on no lane" in reason and name not in self.under_way:
                    self.begin(put_back, name)
        return self.completed == 20

    def begin(self, incident, name):
        self.story.append(f"{self.loop.now:.1f} s: {incident.__name__} {name}")
        self.under_way[name] = self.loop.now, incident(self, self.benches[name])

    def wake(self, now):
        self.wake_at = now + TICK
        for name, (due, incident) in list(self.under_way.items()):
            if due <= now:
                if (pause := next(incident, None)) is None:
                    del self.under_way[name]
                else:
                    self.under_way[name] = now + pause, incident
        for bench in self.benches.values():
            while bench.now < now:
                bench.step()
            del bench.log[:-1]
            while bench.states:
                self.states.append(bench.states.pop(0))
                self.send(self.states[-1])
        points = [bench.base.pose.point for name, bench in self.benches.items() if name not in self.off_the_floor]
        self.closest = min([self.closest, *(math.dist(*pair) for pair in combinations(points, 2))])

    def is_clear(self, bench, point, metres):
        others = (other for other in self.benches.values() if other is not bench)
        return all(math.dist(other.base.pose.point, point) > metres for other in others)

    def _on_route(self, route, now):
        self.benches[route.robot].send(route)

    def _on_placement(self, placement, now):
        self.benches[placement.robot].driver.place(placement)

    def _on_progress(self, progress, now):
        self.reasons[progress.robot] = progress.reason

    def _on_totals(self, totals, now):
        self.completed = totals.completed


def _switched(floor, holder, name, longest):
    setattr(holder, name, not getattr(holder, name))
    yield floor.random.uniform(1, longest)
    setattr(holder, name, not getattr(holder, name))


def driver_killed(floor, bench):
    yield from _switched(floor, bench, "driver_runs", 15)
    bench.restart_driver()


def poses_lost(floor, bench):
    yield from _switched(floor, bench, "poses_flow", 20)


def localiser_dead(floor, bench):
    yield from _switched(floor, bench, "amcl_works", 30)
    bench.base.amcl.forget()


def held_back(floor, bench):
    yield from _switched(floor, bench.base, "held", floor.random.choice([20, 200]))


def rebooted(floor, bench):
    bench.base.held, bench.poses_flow = True, False
    yield floor.random.uniform(5, 30)
    old, bench.poses_flow = bench.base, True
    bench.base = StandIn(old.pose, old.build, str(floor.random.random()), bench.now)
    bench.base.lift = old.lift


def lift_jammed(floor, bench):
    bench.base.lift_failures = 4
    yield 40
    bench.base.lift_failures = 0
    if bench.base.lift.position == LiftPosition.FAULT and not bench.driver.lift.busy:
        bench.base.lift = LiftState(LiftPosition.DOWN)  # a driver that started meanwhile leaves this to a person
    floor.loop.call(SetService(bench.name, "", True))


def stopped(floor, bench):
    name = floor.random.choice([bench.name, ""])
    floor.loop.call(SetStop(name, True))
    yield floor.random.uniform(1, 40)
    floor.loop.call(SetStop(name, False))
    floor.loop.call(SetStop(bench.name, False))


def lane_closed(floor, bench):
    layout = floor.scenario.layout
    ends = [layout.names[end] for end in floor.random.choice(layout.lanes)]
    floor.loop.call(SetLane(*ends, True))
    yield floor.random.uniform(1, 40)
    floor.loop.call(SetLane(*ends, False))


def zone_closed(floor, bench):
    x, y = floor.random.choice(floor.scenario.layout.points)
    floor.loop.call(SetZone(bench.name, True, (x - 0.3, x + 0.3), (y - 0.3, y + 0.3)))
    yield floor.random.uniform(1, 40)
    floor.loop.call(SetZone(bench.name, False))


def out_of_service(floor, bench):
    floor.loop.call(SetService(bench.name, "", False))
    yield floor.random.uniform(1, 40)
    floor.loop.call(SetService(bench.name, "", True))


def driven_by_hand(floor, bench):
    """Stopped, driven aside and left there for a while, and driven back. The person keeps clear of other robots."""
    floor.loop.call(SetStop(bench.name, True))
    yield 5
    angle, steps = floor.random.uniform(0, math.tau), 0
    way = 0.3 * TICK * math.cos(angle), 0.3 * TICK * math.sin(angle)
    while steps < 40 and floor.is_clear(bench, bench.base.pose.point, 1.8):
        steps += 1
        bench.shove(*way)
        assert not bench.driver.commanding
        yield TICK / 2
    yield floor.random.uniform(1, 20)
    while steps:
        x, y = bench.base.pose.point
        if floor.is_clear(bench, (x - way[0], y - way[1]), 1.0):
            steps -= 1
            bench.shove(-way[0], -way[1])
        yield TICK / 2
    floor.loop.call(SetStop(bench.name, False))


def removed(floor, bench):
    """Taken off the floor, unless it is loaded, and put back where it was once that is clear."""
    floor.loop.call(SetStop(bench.name, True))
    yield 8
    if bench.driver.lift.position == LiftPosition.DOWN and not floor.loop.call(RemoveRobot(bench.name)).code:
        floor.off_the_floor.add(bench.name)
        yield floor.random.uniform(2, 30)
        assert not bench.driver.commanding
        layout = floor.scenario.layout
        while floor.loop.call(AddRobot(bench.name, layout.names[at := floor.random.choice(layout.places)], 0.0)).code:
            yield 1
        bench.base = StandIn(Pose(*layout.points[at]), bench.base.build, str(floor.random.random()), bench.now)
        floor.off_the_floor.remove(bench.name)
    floor.loop.call(SetStop(bench.name, False))


def put_back(floor, bench):
    """What a person does for a robot that is named as being on no lane, as after a way on odometry alone."""
    x, y = bench.base.pose.point
    to_x, to_y = min(floor.scenario.layout.points, key=lambda point: math.dist(point, (x, y)))
    for _ in range(40):
        bench.shove((to_x - x) / 40, (to_y - y) / 40)
        yield TICK / 2
    yield 10


INCIDENTS = (
    *(driver_killed, poses_lost, localiser_dead, held_back, rebooted, lift_jammed),
    *(stopped, lane_closed, zone_closed, out_of_service, driven_by_hand, removed),
)
