"""Stand-in bases under the real controllers, at the CPU's speed, while things go wrong."""

import math
import random
from itertools import combinations

import pytest

from rmfs_ros.controller import Controller
from rmfs_ros.drivers.base.geometry import STILL, Leg, Pose
from rmfs_ros.drivers.base.stand_in import Build
from rmfs_ros.files.scenario.config import load_settings
from rmfs_ros.files.scenario.loader import load_scenario
from rmfs_ros.messages.robots import UNKNOWN_POD, Fault, RobotState, Route
from rmfs_ros.sim import run
from support.base import Bench
from support.hardware import write_site

TICK = 0.03


class Bases(Controller):
    """Now and then a driver dies and is restarted, or a base's poses stop, for a few seconds."""

    def __init__(self, scenario, send, seed):
        super().__init__(send)
        self.wake_at, self.closest = 0.0, math.inf
        self.random, self.outages = random.Random(seed), {}
        self.benches = {
            robot.name: Bench(
                build=Build(lift_failures=4 * (number == 0)),
                start=Pose(*scenario.layout.points[robot.waypoint], robot.heading),
                seed=seed + number,
                name=robot.name,
            )
            for number, robot in enumerate(scenario.robots)
        }

    def handlers(self):
        return {Route: lambda route, now: self.benches[route.robot].send(route)}

    def wake(self, now):
        self.wake_at = now + TICK
        for name, bench in self.benches.items():
            if name not in self.outages and self.random.random() < TICK / 25:
                self.outages[name] = (self.random.choice(["driver", "poses"]), now + self.random.uniform(2, 4))
            down, until = self.outages.get(name, ("", math.inf))
            bench.poses_flow = down != "poses"
            while bench.now < now:
                bench.step(STILL if down == "driver" else None)
            if now > until and self.outages.pop(name)[0] == "driver":
                bench.restart_driver()
            if bench.states and "FAULT, unasked" in bench.states[-1].detail:
                bench.base.set_lift(False, bench.now)  # an operator's job
            while bench.states:
                self.send(bench.states.pop(0))
        points = [bench.base.pose.point for bench in self.benches.values()]
        self.closest = min(self.closest, *(math.dist(*pair) for pair in combinations(points, 2)))


@pytest.mark.parametrize("seed", range(3))
def test_all_orders_finish_through_restarts_lost_poses_and_failed_lifts(tmp_path, monkeypatch, seed):
    site = write_site(tmp_path, {f"r{number}": {"driver": "cmd_vel"} for number in range(1, 5)})
    monkeypatch.setattr(run, "SimulatedFleet", lambda scenario, send, **_: Bases(scenario, send, seed))
    warehouse = run.Simulation(load_scenario(load_settings(site.config, {})))
    states = []
    warehouse.loop.listen(RobotState, lambda state, now: states.append(state))
    warehouse.loop.run(600, lambda: warehouse.loop.now > 60 and warehouse.settled())

    assert warehouse.report().orders_completed == 20
    faults = {state.fault for state in states}
    assert Fault.STALE_POSE in faults and Fault.OFF_LANE not in faults
    assert UNKNOWN_POD in {state.pod for state in states}
    assert warehouse.fleet.closest > 2 * site.layout.loaded_radius
    lanes = [Leg(site.layout.points[tail], site.layout.points[head]) for tail, head in site.layout.lanes]
    poses = {pose for bench in warehouse.fleet.benches.values() for _, pose, _ in bench.log[::5]}
    assert max(min(lane.distance_to(pose) for lane in lanes) for pose in poses) < 0.05
