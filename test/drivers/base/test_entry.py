"""The names by which a base is reached."""

import pytest
from pydantic import ValidationError

from rmfs_ros.errors import InputError
from rmfs_ros.settings.base_driver import BaseEntry


def test_names_lie_under_the_robots_name():
    assert BaseEntry().topics("r1")[:5] == (
        "/r1/cmd_vel",
        "/r1/odom",
        "/r1/set_lift",
        "/r1/lift_state",
        "/r1/battery_state",
    )
    assert BaseEntry(pose_type="PoseStamped").topics("r1").pose == "/r1/pose"


def test_the_usual_names_and_types_follow_from_the_keys_that_are_given():
    amcl = BaseEntry(pose_topic="amcl_pose", odom_topic="odom")
    assert (amcl.pose_type, amcl.topics("r1").odometry) == ("PoseWithCovarianceStamped", "/r1/odom")
    assert BaseEntry(pose_type="TF").topics("r1").pose == "/r1/tf"
    assert BaseEntry(lift="Float64MultiArray").topics("r1").lift_state == "/r1/joint_states"
    assert BaseEntry(lift="SetBool").lift_feedback == "Bool"


@pytest.mark.parametrize("keys", [{"pose_type": "TF", "odom_topic": "odom"}, {"lift_positions": (1, 1)}])
def test_keys_that_contradict_each_other_are_refused(keys):
    with pytest.raises(ValidationError, match=list(keys)[-1]):
        BaseEntry(**keys)


def test_a_namespace_or_a_full_name_replaces_it():
    assert BaseEntry(namespace="/").topics("r1").cmd_vel == "/cmd_vel"
    assert BaseEntry(namespace="a/b", pose_topic="/ekf").topics("007")[:2] == ("/a/b/cmd_vel", "/ekf")


@pytest.mark.parametrize("name", ["007", "robot 1", "r-1", "Jürgen", "a//b", "~"])
def test_a_name_that_ros_refuses_gets_a_clear_error(name):
    with pytest.raises(InputError, match="give it a `namespace`"):
        BaseEntry().topics(name)
    with pytest.raises(ValidationError, match="no ROS name"):
        BaseEntry(cmd_vel_topic=name)
