from pathlib import Path

import pytest
import yaml

from rmfs_ros.bringup.parameters import load_run
from rmfs_ros.bringup.rviz import config_for, has_display, rviz_command
from rmfs_ros.errors import InputError
from rmfs_ros.warehouse.layout import Layout


def test_the_camera_looks_at_the_middle_of_the_floor_from_far_enough():
    layout = Layout("far", ("a", "b"), ((100, 10), (300, 30)), ((0, 1),), (), ())
    view = yaml.safe_load(config_for(layout))["Visualization Manager"]["Views"]["Current"]
    assert view["Focal Point"] == {"X": 200, "Y": 20, "Z": 0}
    assert view["Distance"] > 200


def test_rviz_opens_in_the_warehouses_namespace_if_it_is_installed_and_wanted(tmp_path):
    run, environment = load_run({"map": "small"}), {"AMENT_PREFIX_PATH": str(tmp_path), "DISPLAY": ":0"}
    with rviz_command(None, run, "", environment) as command:
        assert command is None
    with pytest.raises(InputError, match="not installed"), rviz_command(True, run, "", environment):
        pass
    (tmp_path / "lib/rviz2").mkdir(parents=True)
    (tmp_path / "lib/rviz2/rviz2").touch()
    with rviz_command(False, run, "", environment) as command:
        assert command is None
    with rviz_command(None, run, "/hall", environment) as command:
        assert {"__ns:=/hall", "/clock:=clock", "/tf:=tf", "use_sim_time:=True"} < set(command)
        displays = yaml.safe_load(Path(command[2]).read_text())["Visualization Manager"]["Displays"]
    topics = {display["Topic"]["Value"] for display in displays if "Topic" in display}
    assert topics == {"/hall/rmfs/markers", "/hall/rmfs/map"}


def test_a_display_is_x11_or_wayland():
    assert [has_display(e) for e in ({"DISPLAY": ":0"}, {"WAYLAND_DISPLAY": "w"}, {"DISPLAY": ""})] == [1, 1, 0]
