import yaml

from rmfs_ros.bringup.rviz import config_for, has_display
from rmfs_ros.warehouse.layout import Layout


def test_the_camera_looks_at_the_middle_of_the_floor_from_far_enough():
    layout = Layout("far", ("a", "b"), ((100, 10), (300, 30)), ((0, 1),), (), ())
    view = yaml.safe_load(config_for(layout))["Visualization Manager"]["Views"]["Current"]
    assert view["Focal Point"] == {"X": 200, "Y": 20, "Z": 0}
    assert view["Distance"] > 200


def test_a_display_is_x11_or_wayland():
    assert [has_display(e) for e in ({"DISPLAY": ":0"}, {"WAYLAND_DISPLAY": "w"}, {"DISPLAY": ""})] == [1, 1, 0]
