"""A run with a real robot in its fleet, from nodes that are started by hand."""

import time

import pytest

from rmfs_ros.bringup.node_list import NODES
from rmfs_ros.bringup.supervisor import node_command
from rmfs_ros.messages.operations import RemoveRobot
from rmfs_ros.messages.replies import Code
from rmfs_ros.messages.report import Report
from rmfs_ros.ros.convert import ros_type
from rmfs_ros.ros.topics import TOPICS
from support.hardware import write_site


@pytest.mark.ros
def test_nodes_agree_on_the_time_with_no_clock_topic_and_a_robot_that_never_reports_is_lost(spawn, probe, tmp_path):
    from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus

    robots = {"sim": {"driver": "simulated", "lift_time": 0.2}, "real": {"driver": "cmd_vel"}}
    site = write_site(tmp_path, robots, orders=1)
    health = probe.collect(DiagnosticArray, "/diagnostics")
    reports = probe.collect(ros_type(Report), TOPICS[Report].name)
    began = time.time()
    nodes = [spawn(*node_command(name, {"config": str(site.config)})) for name in reversed(NODES)]

    def lost():
        statuses = (status for array in health for status in array.status if status.name == "rmfs: robot real")
        return next((status for status in statuses if status.level == DiagnosticStatus.ERROR), None)

    assert probe.wait_for(lost).message.startswith("lost: ")
    assert began - 1 < health[-1].header.stamp.sec <= time.time()
    assert probe.ask(RemoveRobot("real")).code == Code.OK
    probe.wait_for(lambda: reports and reports[-1].orders_completed)
    assert 0 < reports[-1].turnover_mean_s <= reports[-1].makespan_s < time.time() - began + 2
    assert probe.node.count_publishers("/clock") == 0
    assert [node.end() for node in nodes] == [0] * len(nodes)


@pytest.mark.ros
def test_with_use_sim_time_real_robots_run_on_another_simulators_clock(spawn, probe, tmp_path):
    from diagnostic_msgs.msg import DiagnosticArray
    from rosgraph_msgs.msg import Clock

    from rmfs_ros.ros.stamps import stamp

    site = write_site(tmp_path, {"real": {"driver": "cmd_vel"}}, orders=1)
    health, clock = probe.collect(DiagnosticArray, "/diagnostics"), probe.node.create_publisher(Clock, "/clock", 1)
    node = spawn(*node_command("order_manager", {"config": str(site.config), "use_sim_time": True}))

    def tick_until(seconds, condition):
        probe.wait_for(lambda: clock.publish(Clock(clock=stamp(seconds))) or (health and condition(health[-1])))
        return health[-1].status[0]

    tick_until(5000, lambda array: array.header.stamp.sec == 5000)
    status = tick_until(5060, lambda array: array.header.stamp.sec == 5060)
    assert {pair.key: pair.value for pair in status.values}["time_s"] == "60.0"
    tick_until(3, lambda array: "/clock has gone back by 5057 s" in array.status[0].message)
    assert node.end() == 0
