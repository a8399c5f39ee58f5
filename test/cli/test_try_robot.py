"""`rmfs try-robot`, as an integrator runs it."""

import subprocess
import sys

import pytest

from rmfs_ros.cli.main import main
from support.ros import PATIENCE, ROOT

STAND_IN = (sys.executable, "-m", "rmfs_ros.nodes.stand_in_base", "r1=2,3,1", "--lift-time", "0.3")


def command(tmp_path, keys=""):
    fleet = tmp_path / "fleet.yaml"
    fleet.write_text(f"robots:\n  r1: {{driver: cmd_vel, at: dock, pose_timeout: 2, latency: 0.2, {keys}}}\n")
    return [sys.executable, "-m", "rmfs_ros", "try-robot", "r1", "--fleet", str(fleet)]


@pytest.fixture
def start_base(spawn, probe):
    """Returns once it runs, since the command gives a base only seconds to appear."""

    def start(*options):
        spawn(*STAND_IN, *options)
        probe.wait_for(lambda: probe.node.count_publishers("/r1/odom"))

    return start


def answered(words, answer):
    return subprocess.run(words, input=answer, capture_output=True, text=True, cwd=ROOT, timeout=PATIENCE)


@pytest.mark.parametrize(("name", "cause"), [("r11", "has no robot 'r11'"), ("r1", "is simulated")])
def test_a_robot_that_cannot_be_tried_is_refused(tmp_path, capsys, name, cause):
    (tmp_path / "fleet.yaml").write_text("robots:\n  r1: {driver: simulated}\n")
    assert main(["try-robot", name, "--fleet", str(tmp_path / "fleet.yaml")]) == 2
    assert cause in capsys.readouterr().err


@pytest.mark.ros
@pytest.mark.hardware
def test_a_sound_base_is_ready(tmp_path, start_base):
    start_base("--pose-type", "PoseWithCovarianceStamped")
    result = answered(command(tmp_path, "pose_type: PoseWithCovarianceStamped"), "y\n")
    assert result.returncode == 0, result.stdout + result.stderr
    assert result.stdout.startswith("r1 WILL MOVE") and result.stdout.endswith("r1 is ready.\n")


@pytest.mark.ros
@pytest.mark.parametrize(
    ("keys", "verdict"),
    [
        ("namespace: other", "no pose on /other/odom: nobody publishes there"),
        ("cmd_vel_type: TwistStamped", "wrong message type: the base has Twist on /r1/cmd_vel"),
        ("lift_service: hoist", "the lift is missing"),
        ("odom_topic: wheels", "no pose on /r1/wheels: nobody publishes there; check `odom_topic`"),
    ],
)
def test_a_wrong_name_or_type_is_found(tmp_path, start_base, keys, verdict):
    start_base()
    result = answered([*command(tmp_path, keys), "--yes"], "")
    assert result.returncode == 1 and f"WRONG {verdict}" in result.stdout, result.stdout + result.stderr


@pytest.mark.ros
@pytest.mark.parametrize(("answer", "status"), [("n\n", 1), ("", 2)])
def test_nothing_moves_without_a_yes(tmp_path, ros_domain, answer, status):
    result = answered(command(tmp_path), answer)
    assert result.returncode == status and "othing was moved" in result.stdout + result.stderr
