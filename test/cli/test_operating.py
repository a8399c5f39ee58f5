"""The operating commands, on warehouses that run as separate processes."""

import json
import re
import subprocess
import sys
import time

import pytest
import yaml

from rmfs_ros.cli.main import main
from rmfs_ros.messages.orders import CancelOrder, SubmitOrder
from rmfs_ros.messages.replies import Code
from rmfs_ros.messages.stock import CountPod, PutBack, ReadMovements, SetStock
from rmfs_ros.warehouse.orders import OrderLine
from support.hardware import write_site
from support.ros import PATIENCE, ROOT

SIMULATED = {"driver": "simulated"}


def rmfs(*words, timeout=PATIENCE):
    command = [sys.executable, "-m", "rmfs_ros", *words, "--timeout", str(timeout)]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)


def succeeds(*words):
    result = rmfs(*words)
    assert result.returncode == 0, result.stderr
    return result.stdout


def refused(status, *words):
    result = rmfs(*words)
    assert (result.returncode, result.stdout) == (status, "")
    return result.stderr


def status_when(holds):
    """The rows of `rmfs status` by their first cell, once they are as wanted."""
    deadline = time.monotonic() + PATIENCE
    while True:
        lines = [re.split(r"  +", line) for line in succeeds("status").splitlines() if line]
        if holds(rows := {cells[0]: cells[1:] for cells in lines}):
            return rows
        assert time.monotonic() < deadline, rows


@pytest.mark.parametrize(
    "words",
    [
        ["stop", ""],
        ["resume", " "],
        ["robot", "place", "r1", "x0y0", "--heading", "nan"],
        ["confirm", "s1", "--quantity", "-1"],
        ["lane", "close", "x0y0"],
    ],
)
def test_bad_usage_is_refused_before_anything_is_sent(words, capsys):
    with pytest.raises(SystemExit) as ending:
        main(words)
    assert ending.value.code == 2
    assert "error:" in capsys.readouterr().err


@pytest.mark.ros
def test_a_stop_loads_nothing_slow_and_fails_clearly_with_no_warehouse(ros_domain):
    command = [sys.executable, "-X", "importtime", "-m", "rmfs_ros", "stop", "--timeout", "0.2"]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert result.returncode == 1
    assert f"no warehouse in ROS domain {ros_domain} answered" in result.stderr
    assert not re.search("pydantic|numba|ortools|shapely", result.stderr)


def see_an_order_wait_for_a_pod_that_is_gone(probe):
    from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus

    arrays = probe.collect(DiagnosticArray, "/diagnostics")

    def alerts():
        statuses = [each for array in arrays for each in array.status if each.name == "rmfs: standstill"]
        return statuses[-1].message if statuses and statuses[-1].level == DiagnosticStatus.ERROR else ""

    succeeds("pod", "add", "new", "x1y2")
    probe.wait_for(lambda: probe.ask(SetStock("new", "tea", 5, "found")).code == Code.OK)
    assert probe.ask(CountPod("new", station="s9")).code == Code.NOT_FOUND
    succeeds("pod", "remove", "new")
    assert probe.ask(SubmitOrder("more", (OrderLine("tea", 1),))).code == Code.OK
    probe.wait_for(lambda: "1 order has waited" in alerts())
    assert "ALERT: 1 order has waited for over 30 s: stock is short. Book a delivery" in succeeds("status")
    movements = probe.ask(ReadMovements(0, 100)).movements
    assert [(each.change, each.reason) for each in movements if each.pod == "new"] == [
        (5, "found"),
        (-5, "pod_removed"),
    ]
    assert probe.ask(PutBack("more")).code == Code.CONFLICT
    assert probe.ask(CancelOrder("more")).code == Code.OK
    probe.wait_for(lambda: "1 order has waited" not in alerts())


@pytest.mark.ros
def test_an_operator_changes_the_fleet_and_confirms_every_pick(spawn, probe, tmp_path):
    site = write_site(tmp_path, {"r1": SIMULATED, "r2": SIMULATED}, 2, settings={"stations": {"pickers": "human"}})
    up = spawn(*site.up, "--speed", "5")

    def at_hand(rows):
        return [station for station in ("s1", "s2") if rows[station][-1] != "-"]

    status_when(at_hand)
    assert "the fleet is told to stop" in succeeds("stop")
    assert "no change" in succeeds("stop")
    status_when(lambda rows: {rows["r1"][0], rows["r2"][0]} <= {"stopped", "lost"})
    assert "fleet is stopped" in refused(1, "resume", "r1")
    assert "no robot 'r9'" in refused(2, "stop", "r9")

    assert "no robot 'r3'" in refused(2, "robot", "add", "r3", "x1y2")
    fleet = yaml.safe_load(site.fleet.read_text())
    for entry, complaint in (
        ({"driver": "simulatd"}, "did you mean 'simulated'"),
        ({"driver": "cmd_vel"}, "is a real"),
    ):
        site.fleet.write_text(yaml.safe_dump({"robots": {**fleet["robots"], "r3": entry}}))
        assert complaint in refused(2, "robot", "add", "r3", "x1y2")
    site.fleet.write_text(yaml.safe_dump({"robots": {**fleet["robots"], "r3": SIMULATED}}))
    succeeds("robot", "add", "r3", "x1y2")
    status_when(lambda rows: rows.get("r3", [])[:2] == ["stopped", "x1y2"])
    succeeds("robot", "place", "r3", "x2y2", "--heading", "1.57")
    status_when(lambda rows: rows["r3"][:2] == ["stopped", "x2y2"])
    spill = ("zone", "close", "spill", "--corners", "2.3", "2.3", "2.5", "2.5", "--wait")
    closing = rmfs(*spill, "0")
    assert (closing.returncode, closing.stderr) == (1, "rmfs: zone spill is not yet clear of r3\n")
    succeeds("robot", "remove", "r3")
    assert succeeds(*spill, "60").endswith("zone spill is clear of robots\n")
    status_when(lambda rows: rows.get("spill") == ["clear", "clear of robots"])
    succeeds("zone", "open", "spill")
    see_an_order_wait_for_a_pod_that_is_gone(probe)
    succeeds("pod", "place", "p4", "x2y2")
    assert "x0y0" in refused(2, "pod", "place", "p4", "x0y0")
    succeeds("lane", "close", "x0y4", "x0y3")
    assert "no change" not in succeeds("lane", "open", "x0y3", "x0y4")
    succeeds("resume")
    assert "no station 's9'" in refused(2, "confirm", "s9")

    rows = status_when(lambda rows: "r3" not in rows and at_hand(rows))
    station = at_hand(rows)[0]
    pick = rows[station][-1].partition(":")[0]
    assert "must be 0 to 1" in refused(2, "confirm", station, "--quantity", "2")
    assert f"pick {pick}: 1 of 1 sku-p" in succeeds("confirm", station)
    assert "confirmed already" in succeeds("confirm", station, "--pick", pick)

    for kind, name in (("robot", "r1"), ("station", station)):
        succeeds(kind, "off", name)
        status_when(lambda rows, name=name: rows[name][0] == "off")
        succeeds(kind, "on", name)
    assert up.poll() is None, "the second pick waits for its picker"
    succeeds("confirm", at_hand(status_when(at_hand))[0])
    assert up.wait(PATIENCE) == 0, up.err
    assert json.loads(site.report.read_text())["orders_completed"] == 2
    # Its bad entries are logged, and so is its first report if a node hears that before it learns of the robot.
    assert [line for line in up.err.splitlines() if "WARN" in line and "r3" not in line] == []
