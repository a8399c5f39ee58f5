"""The launch file, as far as it can be judged without `launch`, and the executable that it starts."""

import ast
import os
import signal
import sys
from xml.etree import ElementTree

import pytest
import yaml

from rmfs_ros.bringup.parameters import KINDS
from rmfs_ros.bringup.watchdog import LAUNCHER_VARIABLE
from rmfs_ros.cli.bringup import read_request
from rmfs_ros.errors import InputError
from rmfs_ros.messages.report import Report
from rmfs_ros.ros.convert import ros_type
from support.launch_file import declared_arguments, launch_file
from support.ros import PATIENCE, ROOT, children_of

BRINGUP = (sys.executable, "-c", "from rmfs_ros.cli.bringup import main; raise SystemExit(main())")


def test_the_launch_file_imports_only_the_standard_library_and_declared_ros_packages():
    nodes = list(ast.walk(launch_file()))
    modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    modules += [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    declared = {each.text for each in ElementTree.parse(ROOT / "package.xml").iter("exec_depend")}
    assert {module.partition(".")[0] for module in modules} - sys.stdlib_module_names <= declared
    assert LAUNCHER_VARIABLE in [node.value for node in nodes if isinstance(node, ast.Constant)]


def test_the_launch_file_declares_every_parameter():
    assert set(declared_arguments()) == {*KINDS, "nodes", "namespace", "params_file", "rviz"}


def test_launch_arguments_overrule_what_an_including_file_sets_for_all_nodes():
    ours = "orders:=007 seed:=2 rviz:=false params_file:=ours.yaml"
    theirs = (
        "-r __ns:=/a/b -p seed:=1 -p use_sim_time:=True -p other:=1 --params-file all.yaml -r x:=y --log-level warn"
    )
    request = read_request(f"{ours} --ros-args {theirs}".split())
    assert request.values == {"orders": "007", "seed": 2, "use_sim_time": True}
    assert (request.namespace, request.params_files, request.rviz) == ("/a/b", ["all.yaml", "ours.yaml"], False)
    assert request.ros_arguments == ["-r", "x:=y", "--log-level", "warn"]
    with pytest.raises(InputError, match="no launch argument 'sped'; did you mean 'speed'"):
        read_request(["sped:=2"])


def dump(probe, node):
    """As `ros2 param dump` makes it."""
    from rcl_interfaces.srv import GetParameters, ListParameters
    from rclpy.parameter import parameter_value_to_python

    names = probe.call(ListParameters, f"{node}/list_parameters", ListParameters.Request()).result.names
    values = probe.call(GetParameters, f"{node}/get_parameters", GetParameters.Request(names=names)).values
    return dict(zip(names, map(parameter_value_to_python, values)))


@pytest.mark.ros
def test_two_warehouses_share_a_domain_and_one_starts_from_the_others_dump(spawn, probe, tmp_path):
    from rcl_interfaces.srv import SetParameters
    from rclpy.parameter import Parameter

    (tmp_path / "orders.csv").write_text("order_id,sku,quantity\nA,a,1\nB,b,1\n")
    (tmp_path / "site.yaml").write_text("map: small\norders: orders.csv\nrobots: 2\nmethod: sequential\n")
    reports = {name: probe.collect(ros_type(Report), f"/{name}/rmfs/report") for name in "ab"}
    first = spawn(*BRINGUP, f"config:={tmp_path / 'site.yaml'}", "speed:=20", "--ros-args", "-r", "__ns:=/a")
    shown = dump(probe, "/a/planner")
    assert [shown[name] for name in ("method", "robots", "speed", "use_sim_time")] == ["sequential", 2, 20.0, True]
    changes = [Parameter("method", value=value).to_parameter_msg() for value in ("sequential", "split")]
    answer = probe.call(SetParameters, "/a/planner/set_parameters", SetParameters.Request(parameters=changes))
    assert [result.successful for result in answer.results] == [True, False]

    (tmp_path / "dump.yaml").write_text(yaml.safe_dump({"/b/planner": {"ros__parameters": shown}}))
    options = ("--namespace", "b", "--params-file", tmp_path / "dump.yaml", "--no-use-sim-time")
    second = spawn(sys.executable, "-m", "rmfs_ros", "up", *options)
    os.kill(children_of(first.pid)["path_planner"], signal.SIGKILL)
    probe.wait_for(lambda: all(each and each[-1].orders_completed == 2 for each in reports.values()))
    again = dump(probe, "/b/station")
    assert {name for name in shown if shown[name] != again[name]} == {"state", "use_sim_time"}
    topics = [name for name, _ in probe.node.get_topic_names_and_types() if probe.node.count_publishers(name)]
    assert {name for name in topics if name[:3] not in ("/a/", "/b/")} <= {"/rosout", "/parameter_events"}
    assert "/a/clock" in topics and "/b/clock" not in topics

    def rmfs(*words):
        command = spawn(sys.executable, "-m", "rmfs_ros", *words, "--timeout", PATIENCE)
        return command.wait(PATIENCE), command.out + command.err

    assert rmfs("stop") == (2, "rmfs: warehouses are running in the namespaces /a, /b; choose one with --namespace\n")
    assert rmfs("stop", "--namespace", "a")[0] == 0
    assert "stopped" not in rmfs("status", "--namespace", "b")[1]
    assert second.end() == 0
    assert "stopped" in rmfs("status")[1]
    assert first.end() == 0
    assert "no parameter" not in second.err and "second publisher" not in first.err + second.err
