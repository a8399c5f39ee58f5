"""Vehicles of npm's vda-5050-lib and PyPI's vda5050-sdk work through the real nodes and a real broker."""

import json
import math
import os
import signal
import sys
import time
from itertools import combinations, pairwise

import numpy as np
import pytest
from shapely import MultiLineString, distance, points

from rmfs_ros.drivers.vda5050.rig import open_rig
from rmfs_ros.files.scenario.fleet import read_fleet
from rmfs_ros.messages.report import Report
from rmfs_ros.messages.robots import Action, Fault, Route
from rmfs_ros.ros.convert import ros_type
from rmfs_ros.settings.vda5050 import BUILT_IN_PROFILES
from support.hardware import write_site
from support.mqtt import LOOPBACK, LossyRelay, Mosquitto, program, wait_for
from support.ros import PATIENCE, ROOT, children_of
from support.vda5050 import judge_sent

pytestmark = [pytest.mark.ros, pytest.mark.hardware]

VEHICLES = ROOT / "test/support/virtual_vehicles"
PROFILE = BUILT_IN_PROFILES["vda-5050-lib"]
NAMES = ("v1", "v2", "v3", "v4")
# The library takes 6 s to pick, so its clock runs fast; they drive at 2 m/s and turn in no time.
PACE = {"speed": 0.4, "timeLapse": 5}
ENTRY = {"driver": "vda5050", "manufacturer": "lib", "profile": "vda-5050-lib"}
ENTRY |= {"max_speed": 2.0, "acceleration": 4.0, "full_turn_time": 0.4, "lift_time": 1.2}
SDK_ENTRY = ENTRY | {"manufacturer": "sdk", "profile": "2.1"}


class Warehouse:
    def __init__(self, folder, spawn, broker, relay, names, of_sdk=()):
        self.folder, self.spawn, self.broker, self.relay = folder, spawn, broker, relay
        mqtt = {"host": LOOPBACK, "port": relay.port}
        self.of_sdk, self.restarted = of_sdk, False
        robots = {name: SDK_ENTRY if name in of_sdk else ENTRY for name in NAMES}
        self.site = write_site(folder, robots, orders=20, extra={"mqtt": mqtt})
        self.vehicles = {name: self.boot(name) for name in names}
        wait_for(lambda: all(map(self.log, names)))

    def open(self, command):
        self.run = self.spawn(*command)

    def boot(self, name):
        start = dict(zip(("x", "y", "theta"), self.site.starts[name], strict=True))
        options = {"name": name, "port": self.broker.port, "log": str(self.folder / name), "start": start, **PACE}
        if name in self.of_sdk:
            return self.spawn(sys.executable, VEHICLES / "sdk_vehicle.py", json.dumps(options))
        return self.spawn(program("node"), VEHICLES / "vehicle.js", json.dumps(options))

    def log(self, name):
        """The vehicle's own record of where it was."""
        path = self.folder / name
        return [json.loads(line) for line in path.read_text().split("\n")[:-1]] if path.exists() else []

    def until(self, condition):
        def check():
            assert self.run.poll() is None, self.run.out + self.run.err
            time.sleep(0.05)
            return condition()

        return wait_for(check)

    def carrier(self):
        """A vehicle that is driving with a pod, between two waypoints."""
        for name in NAMES:
            before, last = (self.log(name) * 2)[-2:]
            away = min(math.dist(point, (last["x"], last["y"])) for point in self.site.layout.points)
            if last["load"] and away > 0.2 and (before["x"], before["y"]) != (last["x"], last["y"]):
                return name
        return None

    def kill_driver(self):
        """Returns once it has been started again."""
        killed = self.until(lambda: children_of(self.run.pid).get("vda5050_driver"))
        self.restarted = True
        os.kill(killed, signal.SIGKILL)
        self.until(lambda: children_of(self.run.pid).get("vda5050_driver", killed) != killed)

    def command(self, *words, status=0):
        child = self.spawn(sys.executable, "-m", "rmfs_ros", *words)
        assert child.wait(PATIENCE) == status, child.out + child.err
        return child.out

    def finish(self):
        assert self.run.wait(PATIENCE) == 0, self.run.out + self.run.err
        report = json.loads(self.site.report.read_text())
        assert (report["orders_completed"], report["items_picked"]) == (20, 20)
        assert "Traceback" not in self.run.err
        assert [vehicle.poll() for vehicle in self.vehicles.values()] == [None] * 4
        for maker, profile in (("/lib/", PROFILE), ("/sdk/", BUILT_IN_PROFILES["2.1"])):
            judge_sent([packet for packet in self.relay.sent if maker in packet.topic], profile, self.restarted)
        logs = [self.log(name) for name in NAMES]
        judge_vehicles(logs, self.site.layout)
        judge_pods(logs, self.site)


def judge_vehicles(logs, layout):
    """They move, stay on the lanes, and never touch."""
    times = sorted(entry["t"] for log in logs for entry in log)
    lanes = MultiLineString([[layout.points[end] for end in lane] for lane in layout.lanes])
    tracks = []
    for log in logs:
        rows = np.array([(entry["t"], entry["x"], entry["y"], bool(entry["load"])) for entry in log])
        assert distance(lanes, points(rows[:, 1:3])).max() < 0.05
        x, y, loaded = (np.interp(times, rows[:, 0], column) for column in rows.T[1:])
        tracks.append((x + 1j * y, np.where(loaded > 0, layout.pod_radius, layout.robot_limits.radius)))
    assert sum(np.abs(np.diff(track)).sum() > 5 for track, _ in tracks) >= 3
    for (one, radius), (other, other_radius) in combinations(tracks, 2):
        assert (np.abs(one - other) - radius - other_radius).min() > 0


def judge_pods(logs, site):
    """A pod is picked only where one stands, and none is carried into another."""
    standing = list(site.pods.values())
    for before, entry in sorted((pair for log in logs for pair in pairwise(log)), key=lambda pair: pair[1]["t"]):
        here = entry["x"], entry["y"]
        near = [pod for pod in standing if math.dist(pod, here) < 2 * site.layout.pod_radius]
        if entry["load"] and not before["load"]:
            assert [math.dist(pod, here) < 0.1 for pod in near] == [True]
            standing.remove(near[0])
        elif entry["load"]:
            assert not near
        elif before["load"]:
            standing.append(here)


@pytest.fixture
def warehouse(request, tmp_path, spawn):
    if not (VEHICLES / "node_modules/vda-5050-lib").exists():
        pytest.skip("vda-5050-lib is not installed; `make test` brings it where npm is")
    loss, *vehicles = request.param
    if vehicles[1:]:
        pytest.importorskip("vda5050", reason="vda5050-sdk is not installed; requirements/dev.txt has it")
    with Mosquitto(tmp_path) as broker, LossyRelay(broker.port, loss) as relay:
        yield Warehouse(tmp_path, spawn, broker, relay, *vehicles)


@pytest.mark.parametrize("warehouse", [(0.0, NAMES, ["v2", "v4"])], indirect=True)
def test_two_makes_stand_still_in_a_fleet_stop_and_finish_although_their_driver_is_killed(warehouse, probe):
    warehouse.open(warehouse.site.serve)  # on a busy machine, the last pick may come before the stop
    warehouse.until(warehouse.carrier)
    warehouse.kill_driver()
    time.sleep(1)
    warehouse.until(warehouse.carrier)
    warehouse.command("stop", "--timeout", PATIENCE)
    warehouse.until(lambda: all(warehouse.log(name)[-1]["paused"] for name in NAMES))
    stopped = {name: len(warehouse.log(name)) for name in NAMES}
    warehouse.until(lambda: all(len(warehouse.log(name)) > stopped[name] + 25 for name in NAMES))
    warehouse.kill_driver()
    warehouse.until(lambda: all(len(warehouse.log(name)) > stopped[name] + 100 for name in NAMES))
    for name in NAMES:
        assert len({(entry["x"], entry["y"]) for entry in warehouse.log(name)[stopped[name] :]}) == 1
    warehouse.command("resume", "--timeout", PATIENCE)
    reports = probe.collect(ros_type(Report), "/rmfs/report")
    probe.wait_for(lambda: reports and reports[-1].orders_completed == 20)
    warehouse.run.terminate()
    warehouse.finish()


@pytest.mark.parametrize("warehouse", [(0.1, NAMES)], indirect=True)
def test_they_finish_although_messages_are_lost_the_broker_restarts_and_a_vehicle_is_killed(warehouse):
    warehouse.open(warehouse.site.up)
    name = warehouse.until(warehouse.carrier)
    warehouse.vehicles[name].kill()
    time.sleep(2)
    warehouse.vehicles[name] = warehouse.boot(name)
    warehouse.until(lambda: f"{name} must rejoin" in warehouse.run.err)
    warehouse.until(warehouse.carrier)
    warehouse.broker.kill()
    warehouse.until(lambda: "no broker" in warehouse.run.err)
    time.sleep(2)
    warehouse.broker.start()
    warehouse.finish()
    assert warehouse.relay.lost > 10


@pytest.mark.parametrize("warehouse", [(0.0, ["v1"])], indirect=True)
def test_one_vehicle_passes_try_robot_and_charges_and_an_absent_one_is_named(warehouse):
    options = "--config", warehouse.site.config, "--yes"
    assert "v1 is ready" in warehouse.command("try-robot", "v1", *options)
    log = warehouse.log("v1")
    assert any(entry["load"] for entry in log)
    assert max(math.dist((entry["x"], entry["y"]), warehouse.site.starts["v1"][:2]) for entry in log) > 1
    assert not warehouse.log("v1")[-1]["paused"]
    absent = warehouse.spawn(sys.executable, "-m", "rmfs_ros", "try-robot", "v2", *options)
    with open_rig("v1", read_fleet(warehouse.site.fleet), warehouse.site.layout) as rig:
        charge_and_leave(rig)
    charged_at = {(entry["x"], entry["y"]) for entry in warehouse.log("v1") if entry["charging"]}
    assert len(charged_at) == 1
    judge_sent([packet for packet in warehouse.relay.sent if b"Charging" in packet.payload], PROFILE)
    assert absent.wait(PATIENCE) == 1 and "nothing usable on uagv/v2/lib/v2/state" in absent.out


@pytest.mark.parametrize("warehouse", [(0.0, ["v1"], ["v1"])], indirect=True)
def test_the_sdks_vehicle_passes_try_robot_with_a_note_on_the_action_that_it_skips(warehouse):
    said = warehouse.command("try-robot", "v1", "--config", warehouse.site.config, "--yes")
    assert "note  it skips the action on an order's first node" in said and "v1 is ready" in said


def charge_and_leave(rig):
    def follow(route, done):
        def check():
            rig.follow(route)
            rig.wait(0.1)
            return rig.state and done(rig.state)

        wait_for(check)

    opening = Route("v1", 1, 0, 0, 0, (), (), (), 0, Action.NONE, "", "")
    follow(opening, lambda state: state.session == 1)
    home, charger = rig.course(rig.state)
    way = dict(zip(("waypoints", "x", "y"), zip(home, charger, home, strict=True), strict=True))
    there = {key: values[:2] for key, values in way.items()}
    follow(opening._replace(serial=1, released=1, goal_id=1, action=Action.CHARGE, **there), lambda s: s.charging)
    assert rig.state.goal_done == 1 and rig.state.battery == pytest.approx(0.4, abs=0.05)
    follow(opening._replace(serial=2, released=2, goal_id=2, **way), lambda state: state.goal_done == 2)
    assert (rig.state.charging, rig.state.fault) == (False, Fault.NONE)
