"""The cmd_vel driver and stand-in bases as separate processes, judged by the bases' true poses."""

import json
import math
import os
import signal
import sys
import time
from itertools import combinations, pairwise

import pytest

from rmfs_ros.drivers.base.geometry import Leg, Pose
from rmfs_ros.messages.operations import SetStop
from rmfs_ros.messages.replies import Code
from rmfs_ros.messages.report import Report
from rmfs_ros.messages.robots import Action, Activity, Fault, Placement, RobotState, Route
from rmfs_ros.ros.convert import ros_type, to_ros
from support.base_floor import ORDINARY, SPACING
from support.hardware import write_site
from support.ros import children_of

pytestmark = [pytest.mark.ros, pytest.mark.hardware]

NAMES = tuple(ORDINARY)
CLOCK_OFFSETS = dict(zip(NAMES, (3.0, -3.0, 40.0, -0.7)))
TRAITS = ("--lift-time", 0.5, "--cmd-vel-type", "TwistStamped", "--correction", 0.15, "--hold-every", 30)
STAND_IN = (sys.executable, "-m", "rmfs_ros.nodes.stand_in_base")
# A busy machine holds processes up, which is not what these tests are about.
ENTRY = {"driver": "cmd_vel", "cmd_vel_type": "TwistStamped", "pose_timeout": 2, "lift_time": 0.5, "max_speed": 1.0}


def seconds(message):
    return message.header.stamp.sec + message.header.stamp.nanosec / 1e9


class Floor:
    """A warehouse of four stand-ins with all the traits of ordinary bases, and all that they truly did."""

    def __init__(self, tmp_path, probe, spawn):
        from geometry_msgs.msg import TwistStamped
        from nav_msgs.msg import Odometry

        self.probe = probe
        self.site = write_site(tmp_path, {name: ENTRY | keys for name, keys in ORDINARY.items()}, spacing=SPACING)
        self.truth = {name: probe.collect(Odometry, f"/{name}/ground_truth") for name in NAMES}
        self.commands = {name: probe.collect(TwistStamped, f"/{name}/cmd_vel") for name in NAMES}
        self.states = probe.collect(ros_type(RobotState), "/rmfs/robot_state")
        for seed, (name, start) in enumerate(self.site.starts.items()):
            traits = ("--lift", ORDINARY[name]["lift"], "--clock-offset", CLOCK_OFFSETS[name], "--seed", seed)
            spawn(*STAND_IN, f"{name}={','.join(map(str, start))}", *TRAITS, *traits)
        probe.wait_for(lambda: all(self.truth.values()))
        self.reports = probe.collect(ros_type(Report), "/rmfs/report")
        self.up = spawn(*self.site.serve)

    def speeds(self):
        return [poses[-1].twist.twist.linear.x for poses in self.truth.values()]

    def stands(self):
        twists = [poses[-1].twist.twist for poses in self.truth.values()]
        return not any(twist.linear.x or twist.angular.z for twist in twists)

    def set_stop(self, stopped):
        assert self.probe.ask(SetStop("", stopped)).code == Code.OK

    def kill_driver(self):
        """Returns once each robot has a newer session. The reports with none may precede the probe's discovery."""
        self.probe.wait_for(lambda: {state.robot for state in self.states if state.session} == set(NAMES))
        before = {state.robot: state.session for state in self.states if state.session}
        os.kill(children_of(self.up.pid)["base_driver"], signal.SIGKILL)
        self.states.clear()
        self.probe.wait_for(lambda: {s.robot for s in self.states if s.session > before[s.robot]} == set(NAMES))

    def finish(self):
        """Gives the number of orders completed."""
        self.probe.wait_for(lambda: self.reports and self.reports[-1].orders_completed == 20)
        assert self.up.end() == 0, self.up.err
        return json.loads(self.site.report.read_text())["orders_completed"]

    def assert_safe(self):
        layout, latest, gap = self.site.layout, {}, math.inf
        lanes = [Leg(layout.points[tail], layout.points[head]) for tail, head in layout.lanes]
        sightings = sorted(
            (seconds(message), name, Pose(message.pose.pose.position.x, message.pose.pose.position.y))
            for name, poses in self.truth.items()
            for message in poses
        )
        for _, name, pose in sightings:
            latest[name] = pose.point
            gap = min([gap, *(math.dist(*pair) for pair in combinations(latest.values(), 2))])
        places = {pose for _, _, pose in sightings}
        offset = max(min(lane.distance_to(pose) for lane in lanes) for pose in places)
        print(f"closest {gap:.3f} m, furthest off lane {offset:.3f} m, {len(sightings)} poses")
        assert len(places) > 500
        assert gap > 2 * layout.loaded_radius
        assert offset < 0.25


def test_four_ordinary_bases_finish_twenty_orders_through_a_fleet_stop_and_kills_of_their_driver(
    tmp_path, probe, spawn
):
    pytest.importorskip("tf2_msgs.msg", reason="tf2_msgs is not installed; `make install` builds it")
    floor = Floor(tmp_path, probe, spawn)
    states = floor.states
    halted_at = {}

    def on_route(route):
        if route.halt:
            halted_at.setdefault(route.robot, time.time())

    probe.node.create_subscription(ros_type(Route), "/rmfs/route", on_route, 100)
    assert probe.ask(SetStop("", False)).code == Code.UNCHANGED  # so that the stop need not wait for discovery
    probe.wait_for(lambda: sorted(floor.speeds())[-2] > 0.4)
    marks = {name: len(commands) for name, commands in floor.commands.items()}
    floor.set_stop(True)
    probe.wait_for(lambda: {s.robot for s in states if s.activity == Activity.HALTED} == set(NAMES))
    probe.wait_for(lambda: floor.stands() and len(halted_at) == len(NAMES))

    for name, commands in floor.commands.items():
        ramp = [(seconds(command) - CLOCK_OFFSETS[name], command.twist.linear.x) for command in commands[marks[name] :]]
        # At once: in control steps, since the wall's time depends on the machine's load.
        since = [speed for when, speed in ramp if when > halted_at[name]]
        assert sum(0 < after >= before for before, after in pairwise(since)) <= 5
    probe.idle(1.5)
    sent = [len(commands) for commands in floor.commands.values()]
    stood = {name: poses[-1].pose.pose for name, poses in floor.truth.items()}
    trial = spawn(sys.executable, "-m", "rmfs_ros", "try-robot", "r1", "--config", floor.site.config, "--yes")
    floor.kill_driver()
    probe.idle(1)
    probe.wait_for(lambda: trial.poll() is not None)
    assert trial.returncode == 2 and "a running warehouse drives r1" in trial.err
    assert {name: poses[-1].pose.pose for name, poses in floor.truth.items()} == stood
    assert [len(commands) for commands in floor.commands.values()] == sent

    floor.set_stop(False)
    for moment in (lambda: max(floor.speeds()) > 0.6, lambda: states[-1].activity == Activity.LOWERING):
        probe.wait_for(moment)
        floor.kill_driver()
    assert floor.finish() == 20
    floor.assert_safe()


def test_a_base_with_odometry_is_placed_survives_a_bad_pose_and_is_left_standing(tmp_path, probe, spawn):
    from geometry_msgs.msg import Twist
    from nav_msgs.msg import Odometry

    entry = {"driver": "cmd_vel", "namespace": "hall/one", "at": None, "pose_timeout": 2}
    site = write_site(tmp_path, {"robot 1": entry})
    commands = probe.collect(Twist, "/hall/one/cmd_vel")
    states = probe.collect(ros_type(RobotState), "/rmfs/robot_state")
    spawn(*STAND_IN, "hall/one", "--battery", 0.4, "--pad", "0,0")
    driver = spawn(sys.executable, "-m", "rmfs_ros.nodes.base_driver", "--ros-args", "-p", f"config:={site.config}")
    placements = probe.publisher(ros_type(Placement), "/rmfs/placement")
    routes = probe.publisher(ros_type(Route), "/rmfs/route")
    odometry = probe.publisher(Odometry, "/hall/one/odom")

    def repeat(publisher, message, until):
        for _ in range(300):
            publisher.publish(message)
            probe.idle(0.2)
            if until():
                return
        pytest.fail(driver.err)

    broken = Odometry()
    broken.pose.pose.position.x = math.nan
    repeat(odometry, broken, lambda: "rejected a pose" in driver.err)
    assert {state.fault for state in states} <= {Fault.NOT_LOCATED}
    repeat(placements, to_ros(Placement("robot 1", 5, 3.0, 4.0, math.pi / 2)), lambda: states and states[-1].session)
    assert (states[-1].session, states[-1].x, states[-1].y) == (5, 3.0, 4.0)
    probe.wait_for(lambda: states[-1].charging and 0.4 <= states[-1].battery < 0.5)

    route = Route("robot 1", 5, 1, 0, 1, (0, 1), (3.0, 3.0), (4.0, 40.0), 1, Action.NONE, "", "")
    repeat(routes, to_ros(route), lambda: states[-1].speed > 0.5 and states[-1].y > 4.1)
    assert states[-1].fault == Fault.NONE
    probe.wait_for(lambda: not states[-1].charging)
    assert driver.end() == 0
    probe.wait_for(lambda: commands[-1] == Twist())
