"""Incidents on the floor and in the network.

Each is a generator of (site, rng, lasts). It causes its trouble, yields the seconds that it waits, and undoes it.
"""

import math
from contextlib import contextmanager
from functools import wraps

from rmfs_ros.messages.floor import ClosedZones, SetLane, SetZone
from rmfs_ros.messages.operations import AddRobot, PlacePod, PlaceRobot, RemoveRobot, SetService, SetStop
from rmfs_ros.messages.orders import CancelOrder
from rmfs_ros.messages.replies import Reply
from support.incidents.robots import FIELD

HAND_STEP, HAND_SPEED = 0.25, 0.5  # metres, and metres a second


@contextmanager
def checking(site, check):
    site.checks.append(check)
    yield
    site.checks.remove(check)


def with_one_of(subjects):
    """A decorator that hands an incident one of `subjects(site)`, unless another incident is dealing with that."""

    def decorate(incident):
        @wraps(incident)
        def run(site, rng, lasts):
            subject = rng.choice(list(subjects(site)))
            if subject not in site.in_hand:
                site.in_hand.add(subject)
                yield from incident(site, rng, lasts, subject)
                site.in_hand.remove(subject)

        return run

    return decorate


with_a_robot = with_one_of(lambda site: site.fleet.robots.values())


def stop_fleet(site, rng, lasts):
    if site.ask(SetStop("", True)):
        yield lasts / 2
        yield from site.insist(SetStop("", False))


@with_a_robot
def stop_robot(site, rng, lasts, robot):
    if not site.ask(SetStop(robot.name, True)):
        return
    yield from site.until(lambda: site.network.calm and robot.at_rest)
    spot = robot.pose(site.now)

    def stands():
        assert robot.pose(site.now) == spot, f"a stopped robot moves: {robot.name}"

    with checking(site, stands):
        yield lasts
    yield from site.insist(SetStop(robot.name, False))


def close_lane(site, rng, lasts):
    ends = rng.choice(site.layout.lanes)
    names, (start, end) = [site.layout.names[each] for each in ends], [site.layout.points[each] for each in ends]
    calm, reply = site.network.calm, site.ask(SetLane(*names, True))
    if not reply:
        return

    def is_on_it(point):
        gaps = math.dist(point, start), math.dist(point, end)
        return min(gaps) > 0.1 and sum(gaps) < math.dist(start, end) + 1e-6

    with checking(site, keeping_out(site, is_on_it, reply, calm, "a closed lane is driven")):
        yield lasts
    yield from site.insist(SetLane(*names, False))


def close_zone(site, rng, lasts):
    """Nobody drives in unnamed, and once it is said to be clear nobody is in it at all."""
    name, (x, y) = f"z{rng.randrange(1000)}", rng.choice(site.layout.points)
    left, right, bottom, top = x - rng.choice([0.3, 1.3]), x + 0.3, y - 0.3, y + rng.choice([0.3, 1.5])
    calm, reply = site.network.calm, site.ask(SetZone(name, True, (left, right), (bottom, top)))
    if not reply:
        return
    said_clear, reach = [], site.layout.loaded_radius - 0.01

    def is_inside(point):
        return math.hypot(max(left - point[0], 0, point[0] - right), max(bottom - point[1], 0, point[1] - top)) < reach

    def hear(closed, now):
        if not said_clear and any(zone.name == name and not zone.robots for zone in closed.zones):
            said_clear.append(keeping_out(site, is_inside, Reply(), True, "a robot is in a zone that is clear"))

    site.network.listen(ClosedZones, hear)
    not_entered = keeping_out(site, is_inside, reply, calm, "a closed zone is entered")
    with checking(site, not_entered), checking(site, lambda: said_clear and said_clear[0]()):
        yield lasts
    yield from site.insist(SetZone(name, False))


def keeping_out(site, is_inside, reply, calm, complaint):
    """A check that no robot drives in, but those that the reply has named. It holds if robots could hear of it."""
    excused = {robot for robot in site.fleet.robots.values() if robot.name in reply.message or robot.silent or not calm}
    since = site.now - HAND_STEP / HAND_SPEED

    def check():
        for robot, point in site.poses.items():
            assert robot in excused or robot.moved_by_hand_at >= since or not is_inside(point), (
                f"{complaint}: {robot.name}"
            )

    return check


def robot_off(site, rng, lasts):
    name = rng.choice(list(site.fleet.robots))
    if site.ask(SetService(name, "", False)):
        yield lasts
        yield from site.insist(SetService(name, "", True))


def station_off(site, rng, lasts):
    name = rng.choice(site.layout.stations).name
    if site.ask(SetService("", name, False)):
        yield lasts
        yield from site.insist(SetService("", name, True))


@with_a_robot
def emergency_stop(site, rng, lasts, robot):
    set_trouble(site, robot, "its emergency stop is on")
    yield lasts
    set_trouble(site, robot, "")


@with_a_robot
def step_in_front(site, rng, lasts, robot):
    def only_waits():
        reason = site.progress[robot.name].reason if robot.name in site.progress else ""
        assert "no progress" not in reason, f"a robot that waits for its protective field is lost: {robot.name}"

    set_trouble(site, robot, FIELD)
    with checking(site, only_waits):
        yield 2 * lasts
    set_trouble(site, robot, "")


@with_a_robot
def power_cut(site, rng, lasts, robot):
    robot.silent = True
    set_trouble(site, robot, "it has no power")
    yield lasts
    yield from site.until(lambda: robot.at_rest)
    robot.forget_route()
    robot.silent = False
    set_trouble(site, robot, "")


@with_a_robot
def weak_lift(site, rng, lasts, robot):
    site.note(f"{robot.name} cannot lift")
    robot.weak = True
    yield lasts
    robot.weak = False


@with_a_robot
def drive_by_hand(site, rng, lasts, robot):
    """Along lanes, to wherever the time runs out. The driver steps in front of no robot that could not brake."""
    set_trouble(site, robot, "it is in MANUAL mode")
    yield from site.until(lambda: robot.at_rest)
    robot.forget_route()
    points, until = site.layout.points, site.now + min(lasts, 15)
    head = min(range(len(points)), key=lambda each: math.dist(points[each], (robot.x, robot.y)))
    while site.now < until:
        way = math.dist(points[head], here := (robot.x, robot.y))
        share = min(1.0, HAND_STEP / way) if way else 1.0
        there = tuple(a + share * (b - a) for a, b in zip(here, points[head]))
        if site.network.calm and is_clear(site, there, robot):
            robot.x, robot.y, robot.hand_speed, robot.moved_by_hand_at = *there, HAND_SPEED, site.now
            if share == 1.0:
                head = rng.choice([lane[1] for lane in site.layout.lanes if lane[0] == head])
        site.fleet.changed(robot, site.now)
        robot.hand_speed = 0.0
        yield HAND_STEP / HAND_SPEED
    site.note(f"{robot.name} was driven to ({robot.x:.2f}, {robot.y:.2f})")
    yield rng.choice([0, lasts / 2])
    while tail := _way_back_from_a_jam(site, robot):
        share = min(1.0, HAND_STEP / math.dist(tail, here := (robot.x, robot.y)))
        there = tuple(a + share * (b - a) for a, b in zip(here, tail))
        if not is_clear(site, there, robot):
            break
        robot.x, robot.y, robot.hand_speed, robot.moved_by_hand_at = *there, HAND_SPEED, site.now
        site.fleet.changed(robot, site.now)
        robot.hand_speed = 0.0
        yield HAND_STEP / HAND_SPEED
    set_trouble(site, robot, "")


def _way_back_from_a_jam(site, robot):
    """Two robots that stand just short of where their one-way lanes merge have no way out, so the driver backs off."""
    points, lanes, width = site.layout.points, site.layout.lanes, 2 * site.layout.loaded_radius

    def lane_of(each):
        for tail, head in lanes:
            behind, ahead = (math.dist(points[end], (each.x, each.y)) for end in (tail, head))
            on_it = behind + ahead < math.dist(points[tail], points[head]) + 1e-6
            if on_it and 0 < ahead < width and (head, tail) not in lanes:
                return tail, head
        return None

    if own := lane_of(robot):
        others = (lane_of(other) for other in site.fleet.robots.values() if other.at_rest and not other.off_floor)
        if any(lane and lane != own and lane[1] == own[1] for lane in others):
            return points[own[0]]
    return None


@with_a_robot
def move_robot(site, rng, lasts, robot):
    """To any waypoint at all: it is for the path planner to refuse one that is taken."""
    if site.ask(SetStop(robot.name, True)):
        yield lasts / 3
        yield from site.until(lambda: site.network.calm and robot.at_rest)
        site.ask(PlaceRobot(robot.name, rng.choice(site.layout.names)))
        yield from site.insist(SetStop(robot.name, False))


@with_a_robot
def remove_robot(site, rng, lasts, robot):
    if not site.ask(SetStop(robot.name, True)):
        return
    yield from site.until(lambda: site.network.calm and robot.at_rest)
    if not site.ask(RemoveRobot(robot.name)):
        yield from site.insist(SetStop(robot.name, False))
        return
    pod, robot.pod, robot.off_floor = robot.pod, "", True
    yield lasts / 2
    while pod:
        place = rng.choice(site.layout.places)
        point = site.layout.points[place]
        if may_set_down_at(site, point) and site.ask(PlacePod(pod, site.layout.names[place])):
            site.fleet.pods[pod], pod = point, ""
        yield 0.5
    while not (site.network.calm and site.ask(AddRobot(robot.name, rng.choice(site.layout.names)))):
        yield 0.5
    robot.off_floor = False


def cancel_order(site, rng, lasts):
    site.ask(CancelOrder(rng.choice(site.scenario.orders).order_id))
    yield 0


def restart_nodes(site, rng, lasts):
    running = [name for name in site.network.nodes if name != "robots"]
    names = rng.sample(running, min(len(running), rng.choice([1, 1, 1, 2, 5])))
    site.note(f"killed: {', '.join(names)}")
    for name in names:
        site.network.kill(name)
    yield rng.choice([0.1, lasts / 4])
    for name in names:
        site.network.start(name)
    site.note(f"started: {', '.join(names)}")


@with_one_of(lambda site: [site.network])
def bad_network(site, rng, lasts, network):
    faults = rng.choice([0, 0.1, 0.5, 1.0]), rng.choice([0, 0.3]), rng.choice([0, 0.5, 4.0])
    network.loss, network.repeats, network.delay = faults
    site.note("messages: {:.0%} lost, {:.0%} repeated, up to {} s late".format(*faults))
    yield lasts / 3
    network.trouble(network.delay + 10)
    network.loss = network.repeats = network.delay = 0.0
    site.note("messages arrive again")


def set_trouble(site, robot, trouble):
    site.note(f"{robot.name}: {trouble or 'all is well again'}")
    robot.set_trouble(trouble, site.now)
    site.fleet.changed(robot, site.now)


def is_clear(site, point, robot, counts=lambda other: True):
    width = 2 * site.layout.loaded_radius + 0.01
    for other in site.fleet.robots.values():
        if other is not robot and not other.off_floor and counts(other):
            state = other.state(site.now)
            if math.dist(point, (state.x, state.y)) < width + state.speed**2 / (2 * other.limits.acceleration):
                return False
    return not (robot and robot.pod) or all(math.dist(point, pod) >= width for pod in site.fleet.pods.values())


def may_set_down_at(site, point):
    """A loaded robot that stands right on the place is for the task allocator to notice."""

    def counts(other):
        return other.pod and not (other.at_rest and (other.x, other.y) == point)

    return site.network.calm and is_clear(site, point, None, counts)


INCIDENTS = (
    *(stop_fleet, stop_robot, close_lane, close_zone, robot_off, station_off, emergency_stop, power_cut, weak_lift),
    *(drive_by_hand, move_robot, remove_robot, step_in_front, cancel_order, restart_nodes, restart_nodes, bad_network),
)
