"""Nodes started one by one, as `ros2 run` would."""

import math
import signal

import pytest
import yaml

from rmfs_ros.bringup.node_list import NODES
from rmfs_ros.bringup.supervisor import node_command
from rmfs_ros.bundled import bundled_path
from rmfs_ros.messages.report import Report
from rmfs_ros.messages.robots import RobotState
from rmfs_ros.ros.convert import ros_type
from rmfs_ros.ros.topics import TOPICS
from support.ros import PATIENCE


@pytest.fixture
def start(spawn, tmp_path):
    (tmp_path / "orders.csv").write_text("order_id,sku,quantity\nA,a,1\nB,b,1\n")
    (tmp_path / "inventory.csv").write_text("pod_id,sku,quantity\np1,a,1\np2,b,1\n")
    common = {name: str(tmp_path / f"{name}.csv") for name in ("orders", "inventory")} | {"robots": 2, "speed": 40}
    return lambda name, **more: spawn(*node_command(name, common | more))


@pytest.mark.ros
def test_the_clock_waits_for_a_late_node_and_two_drivers_share_the_fleet(start, probe):
    from diagnostic_msgs.msg import DiagnosticArray
    from rosgraph_msgs.msg import Clock

    ticks, health = probe.collect(Clock, "/clock"), probe.collect(DiagnosticArray, "/diagnostics")
    nodes = [start(name) for name in reversed(NODES) if name not in ("order_manager", "robot_driver")]
    nodes.append(start("robot_driver", hosted_robots=["r1"]))
    nodes.append(start("robot_driver", hosted_robots=["r2"], follow_clock=True))
    early = {f"rmfs: {name}" for name in NODES if name != "order_manager"}
    probe.wait_for(lambda: early <= {array.status[0].name for array in health} and ticks)
    probe.idle(4)
    assert {(tick.clock.sec, tick.clock.nanosec) for tick in ticks} == {(0, 0)}

    nodes.append(start("order_manager"))
    reports = probe.collect(ros_type(Report), TOPICS[Report].name)
    states = probe.collect(ros_type(RobotState), TOPICS[RobotState].name)
    probe.wait_for(lambda: reports and reports[-1].orders_completed == 2)
    assert {state.robot for state in states if state.odometer > 0} == {"r1", "r2"}
    for number, node in enumerate(nodes):
        assert node.end(signal.SIGINT if number % 2 else signal.SIGTERM) == 0
        assert "Traceback" not in node.err


@pytest.mark.ros
def test_a_viewer_gets_the_whole_scene_in_rvizs_frame_and_then_only_changes(start, probe):
    from nav_msgs.msg import Odometry
    from visualization_msgs.msg import Marker, MarkerArray

    rviz = yaml.safe_load(bundled_path("config/warehouse.rviz").read_text())["Visualization Manager"]
    start("monitor")
    arrays = probe.collect(MarkerArray, rviz["Displays"][0]["Topic"]["Value"])
    clear, *markers = probe.wait_for(lambda: arrays)[0].markers
    assert clear.action == Marker.DELETEALL
    assert {marker.ns for marker in markers} >= {"floor", "lanes", "places", "pods", "stations", "figures"}
    assert {marker.header.frame_id for marker in markers} == {rviz["Global Options"]["Fixed Frame"]}
    assert all(marker.color.a > 0 and marker.scale.x > 0 for marker in markers)

    odometry = probe.collect(Odometry, "rmfs/odometry")
    states = probe.publisher(ros_type(RobotState), TOPICS[RobotState].name)
    state = ros_type(RobotState)(robot="r2", x=3.0, y=4.0, theta=math.pi)
    probe.wait_for(lambda: states.publish(state) or (odometry and len(arrays) > 1))
    assert {marker.ns for marker in arrays[1].markers} == {"robots", "headings", "robot names"}
    pose = odometry[0].pose.pose
    assert (odometry[0].child_frame_id, pose.position.y, pose.orientation.z) == ("rmfs/r2", 4.0, 1.0)

    for _ in range(3):  # with no pause between, so the number of viewers seems not to change
        probe.node.destroy_subscription(next(s for s in probe.node.subscriptions if s.msg_type is MarkerArray))
        arrays = probe.collect(MarkerArray, "rmfs/markers")
        assert probe.wait_for(arrays.copy)[0].markers[0].action == Marker.DELETEALL


@pytest.mark.ros
@pytest.mark.parametrize(
    ("parameters", "cause"),
    [({"map": 7}, "map: 7 is not text"), ({"hosted_robots": ["r9"]}, "no robot 'r9'")],
)
def test_a_bad_parameter_is_one_line_and_status_2(start, parameters, cause):
    node = start("robot_driver", **parameters)
    assert node.wait(PATIENCE) == 2
    (line,) = node.err.splitlines()
    assert cause in line
