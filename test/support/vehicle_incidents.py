"""Model vehicles under the real driver and controllers, in one process, while people and faults step in by seed."""

import math
import random
from collections import Counter, deque
from functools import partial
from itertools import combinations
from unittest.mock import patch

from rmfs_ros.controller import Controller
from rmfs_ros.drivers.vda5050.channel import Outside
from rmfs_ros.drivers.vda5050.driver import Vda5050Driver
from rmfs_ros.files.scenario.config import load_settings
from rmfs_ros.files.scenario.loader import load_scenario
from rmfs_ros.messages.floor import SetLane, SetZone
from rmfs_ros.messages.operations import PlaceRobot, SetService, SetStop
from rmfs_ros.messages.replies import Code
from rmfs_ros.messages.robots import Placement, Route
from rmfs_ros.settings.vda5050 import Profile, VehicleEntry
from rmfs_ros.sim import run
from support.hardware import write_site
from support.journal import MemoryJournal
from support.model_vehicle import ModelVehicle
from support.referee import ROUNDING

TICK = 0.1
VERSIONS = ("2.1.0", "3.0.0", "2.1.0")
ROUGH_SECONDS = 90


class Hall(Controller):
    """The vehicles, their radio and their driver. Each incident is a generator that yields the seconds to wait."""

    def __init__(self, scenario, send, seed):
        super().__init__(send)
        self.wake_at, self.scenario, self.random = 0.0, scenario, random.Random(seed)
        self.radio = random.Random(seed)
        layout = self.layout = scenario.layout
        self.pods = [layout.points[place] for place in scenario.pods.values()]
        self.vehicles = [
            ModelVehicle(robot.name, layout.points[robot.waypoint], version, self.random.choice([1, 30]), self.pods)
            for robot, version in zip(scenario.robots, VERSIONS, strict=True)
        ]
        self.vehicles[2].senses_load, self.vehicles[1].short = False, 0.05
        self.journal, self.loop, self.ticks = MemoryJournal(), None, 0
        self.to_vehicles, self.to_driver, self.cut_off = deque(), deque(), set()
        self.incidents, self.log, self.happened = {}, [], Counter()
        self.start_driver()

    def start_driver(self):
        outside = Outside(self.to_vehicles.append, self.note, lambda: 1.9e9 + self.wake_at)
        self.driver = Vda5050Driver(self.layout, self.scenario.pods, self.send, outside, self.journal)
        for robot, version in zip(self.scenario.robots, VERSIONS, strict=True):
            interface = "vda5050" if version == "3.0.0" else "uagv"
            self.driver.add(robot, VehicleEntry(manufacturer="acme"), Profile(version=version), interface)

    def note(self, *words):
        self.log.append(f"{self.wake_at:.1f} {' '.join(words)}")

    def handlers(self):
        def pass_on(message, now):
            if self.driver and "planner" not in self.cut_off:
                self.driver.handlers()[type(message)](message, now)

        return {Route: pass_on, Placement: pass_on}

    def wake(self, now):
        self.wake_at, self.ticks = now + TICK, self.ticks + 1
        self.meddle(now)
        for packet in self.arriving(self.to_vehicles, now):
            next(each for each in self.vehicles if packet.topic.startswith(f"{each.prefix}/")).receive(packet)
        for vehicle in self.vehicles:
            vehicle.step(TICK)
            self.to_driver.extend(filter(None, [vehicle.speak(now)]))
        for packet in self.arriving(self.to_driver, now):
            if self.driver:
                self.driver.receive(packet, now)
        if self.driver:
            self.driver.wake(now)
        if self.ticks % 10 == 0:  # as the nodes do
            for controller in self.loop._controllers:
                for message in controller.standing(now):
                    self.send(message)
        self.judge()

    def standing(self, now):
        return self.driver.standing(now) if self.driver else ()

    def arriving(self, queue, now):
        """In order, as over TCP, but some are late and some are lost."""
        while queue and self.radio.random() > 0.1:
            packet = queue.popleft()
            lost = now < ROUGH_SECONDS and self.radio.random() < 0.03
            if not lost and packet.topic.split("/")[3] not in self.cut_off:
                yield packet

    def judge(self):
        for one, other in combinations(self.vehicles, 2):
            room = 2 * (self.layout.pod_radius if one.loads and other.loads else self.layout.robot_limits.radius)
            assert math.dist((one.x, one.y), (other.x, other.y)) >= room - ROUNDING, f"{one.name} hits {other.name}"
        for vehicle in self.vehicles:
            assert not vehicle.lifted_pauses, f"a person's pause of {vehicle.name} was lifted"
            gaps = [math.dist(pod, (vehicle.x, vehicle.y)) for pod in self.pods if vehicle.loads]
            assert min(gaps, default=9) >= 2 * self.layout.pod_radius - ROUNDING, (
                f"{vehicle.name} carries a pod into another"
            )

    def meddle(self, now):
        if now < ROUGH_SECONDS and self.random.random() < TICK / 4:
            vehicle = self.random.choice(self.vehicles)
            incident = self.random.choice(INCIDENTS)
            subject = incident if incident in GENERAL else vehicle
            if subject not in self.incidents:
                self.note(incident.__name__, vehicle.name)
                self.happened[incident.__name__] += 1
                self.incidents[subject] = incident(self, vehicle), now
        for subject, (steps, due) in list(self.incidents.items()):
            if now >= due:
                del self.incidents[subject]
                if (seconds := next(steps, None)) is not None:
                    self.incidents[subject] = steps, now + seconds

    def a_while(self):
        return self.random.choice([0.3, 2, 4, 7, 15, 40])


def kill_driver(hall, _):
    hall.driver = None
    yield hall.random.uniform(1, 5)
    hall.start_driver()


def stall_planner(hall, _):
    hall.cut_off.add("planner")
    yield hall.random.uniform(2, 6)
    hall.cut_off.remove("planner")


def stop_fleet(hall, _):
    hall.loop.call(SetStop("", True))
    yield hall.a_while()
    hall.loop.call(SetStop("", False))


def close_lane(hall, _):
    ends = [hall.layout.names[end] for end in hall.random.choice(hall.layout.lanes)]
    hall.loop.call(SetLane(*ends, True))
    yield hall.a_while()
    hall.loop.call(SetLane(*ends, False))


def close_zone(hall, _):
    x, y = hall.random.choice(hall.layout.points)
    hall.loop.call(SetZone("spill", True, (x - 0.3, x + 0.3), (y - 0.3, y + 0.3)))
    yield hall.a_while()
    hall.loop.call(SetZone("spill", False))


def take_out_of_service(hall, vehicle):
    hall.loop.call(SetService(vehicle.name, "", False))
    yield hall.a_while()
    hall.loop.call(SetService(vehicle.name, "", True))


def carry_elsewhere(hall, vehicle):
    """To any waypoint at all: it is for the path planner to refuse one that is taken."""
    hall.loop.call(SetStop(vehicle.name, True))
    yield 3
    waypoint = hall.random.randrange(len(hall.layout.names))
    stands = vehicle.paused and not vehicle.lifting
    if stands and hall.loop.call(PlaceRobot(vehicle.name, hall.layout.names[waypoint])).code == Code.OK:
        vehicle.x, vehicle.y = hall.layout.points[waypoint]
    yield hall.a_while()
    while hall.loop.call(SetStop(vehicle.name, False)).code == Code.CONFLICT:
        yield 1


def radio_gap(hall, vehicle):
    hall.cut_off.add(vehicle.name)
    yield hall.a_while()
    hall.cut_off.remove(vehicle.name)


def press_pause(hall, vehicle):
    """No driver could tell it from its own if both begin unseen, so the person first sees that there is no stop."""
    if not vehicle.paused and stop_fleet not in hall.incidents:
        hall.incidents[stop_fleet] = iter(()), hall.wake_at + 8
        vehicle.press_pause()
        yield hall.a_while()
        vehicle.press_pause(False)


def emergency_stop(hall, vehicle):
    vehicle.e_stop = "MANUAL"
    yield hall.a_while()
    vehicle.e_stop = "NONE"


def step_in_front(hall, vehicle):
    vehicle.blocked, vehicle.e_stop = True, "AUTOACK"
    yield hall.a_while()
    vehicle.blocked, vehicle.e_stop = False, "NONE"


def take_by_hand(hall, vehicle):
    vehicle.switch_to("INTERVENED" if vehicle.v3 and hall.random.random() < 0.5 else "MANUAL")
    yield hall.a_while()
    vehicle.switch_to("AUTOMATIC")


def lose_position(hall, vehicle):
    vehicle.located = False
    yield hall.a_while()
    vehicle.located = True


def reboot(hall, vehicle):
    if vehicle.senses_load:  # another would forget whether its last pick has ended
        vehicle.boot()
        yield from radio_gap(hall, vehicle)


def jam_lift(hall, vehicle):
    vehicle.failing_lifts = hall.random.choice([1, 4])
    yield hall.a_while()
    vehicle.failing_lifts = 0


GENERAL = (kill_driver, stall_planner, stop_fleet, close_lane, close_zone)
INCIDENTS = (
    *(*GENERAL, radio_gap, press_pause, take_out_of_service, carry_elsewhere),
    *(emergency_stop, step_in_front, take_by_hand, lose_position, reboot, jam_lift),
)


def run_incidents(folder, seed):
    """Raises AssertionError, with the seed and what happened, unless nothing collides and all orders finish."""
    entry = {"driver": "vda5050", "manufacturer": "acme", "max_speed": 1.0}
    settings = {"method": "sequential", "stations": {"pickers": "simulated", "pick_time": 2, "handling_time": 3}}
    robots = {f"v{number}": entry for number in range(len(VERSIONS))}
    site = write_site(folder, robots, orders=20, extra={"mqtt": {}}, settings=settings)
    with (
        patch.object(run, "SimulatedFleet", lambda scenario, send, **_: Hall(scenario, send, seed)),
        patch.object(run, "PathPlanner", partial(run.PathPlanner, silent_after=5.0)),
    ):
        warehouse = run.Simulation(load_scenario(load_settings(site.config, {})))
    hall, loop = warehouse.fleet, warehouse.loop
    hall.loop = loop
    try:
        loop.run(ROUGH_SECONDS + 600, lambda: loop.now > ROUGH_SECONDS and not hall.incidents and warehouse.settled())
        assert warehouse.report().orders_completed == 20, f"orders are left: {list(hall.standing(loop.now))}"
    except AssertionError as error:
        raise AssertionError("\n".join([f"seed {seed}, at {loop.now:.1f} s: {error}", *hall.log[-60:]])) from None
    return hall
