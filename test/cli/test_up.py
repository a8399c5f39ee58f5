"""`rmfs up`, with every node a process of its own."""

import csv
import json
import os
import signal
import sys

import pytest

from rmfs_ros.bringup.node_list import NODES
from rmfs_ros.cli.main import main
from rmfs_ros.messages.orders import CancelOrder, SubmitOrder
from rmfs_ros.messages.replies import Code
from rmfs_ros.messages.report import Report
from rmfs_ros.ros.convert import ros_type
from rmfs_ros.ros.topics import TOPICS
from rmfs_ros.warehouse.orders import OrderLine
from support.ros import PATIENCE, children_of, is_running

ORDERS = "order_id,sku,quantity\n007,1E5,1\n007,no,2\nB,no,1\n"


@pytest.fixture
def up(spawn, tmp_path):
    # A name that YAML would trip over.
    orders = tmp_path / 'ö "#1": [x].csv'
    orders.write_text(ORDERS)
    files = ["--orders", orders, "--report", tmp_path / "report.json", "--trace", tmp_path / "trace"]
    return lambda *more: spawn(sys.executable, "-m", "rmfs_ros", "up", "--speed", "40", *files, *more)


def rows(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def written_report(folder):
    return json.loads((folder / "report.json").read_text())


def wait_until_driving(probe):
    reports = probe.collect(ros_type(Report), TOPICS[Report].name)
    probe.wait_for(lambda: reports and reports[-1].distance_m > 0)
    return reports


@pytest.mark.ros
def test_every_order_is_picked_and_trace_and_report_agree(up, tmp_path):
    run = up("--exit-when-done")
    assert run.wait(PATIENCE) == 0, run.err
    report = written_report(tmp_path)
    assert (report["orders_completed"], report["orders_open"], report["items_picked"]) == (2, 0, 4)
    picks = rows(tmp_path / "trace/picks.csv")
    assert {(pick["order_id"], pick["sku"]) for pick in picks} == {("007", "1E5"), ("007", "no"), ("B", "no")}
    assert sum(int(pick["quantity"]) for pick in picks) == 4
    assert float(rows(tmp_path / "trace/robots.csv")[-1]["t"]) >= max(float(pick["t"]) for pick in picks)
    assert "makespan" in run.out.lower()
    assert "WARN" not in run.err


@pytest.mark.ros
def test_an_order_without_stock_is_named_and_holds_nothing_up(up, tmp_path):
    (tmp_path / "stock.csv").write_text("pod_id,sku,quantity\np1,no,9\n")
    run = up("--exit-when-done", "--inventory", tmp_path / "stock.csv", "--method", "sequential")
    assert run.wait(PATIENCE) == 1
    assert "007" in run.err and "1E5" in run.err
    assert written_report(tmp_path)["orders_completed"] == 1


@pytest.mark.ros
def test_until_stops_the_clock_with_orders_open(up, tmp_path):
    run = up("--until", "10")
    assert run.wait(PATIENCE) == 0, run.err
    assert written_report(tmp_path)["orders_open"] == 2
    assert float(rows(tmp_path / "trace/robots.csv")[-1]["t"]) == pytest.approx(10, abs=0.11)


@pytest.mark.ros
def test_it_keeps_serving_has_its_domain_to_itself_and_reports_on_ctrl_c(up, probe, tmp_path, capsys):
    run = up()
    reports = wait_until_driving(probe)
    nodes = children_of(run.pid)
    assert set(nodes) == set(NODES)
    assert main(["up"]) == 2
    assert "another warehouse is running" in capsys.readouterr().err

    probe.wait_for(lambda: reports[-1].orders_completed == 2)
    assert probe.ask(SubmitOrder("late", (OrderLine("no", 1),))).code == Code.OK
    assert probe.ask(CancelOrder("never")).code == Code.NOT_FOUND
    probe.wait_for(lambda: reports[-1].orders_completed == 3)
    assert run.end(signal.SIGINT) == 0
    assert written_report(tmp_path)["orders_completed"] == 3
    assert "makespan" in run.out.lower()
    assert "Traceback" not in run.err
    assert not any(map(is_running, nodes.values()))


@pytest.mark.ros
def test_a_killed_node_comes_back_without_a_state_folder_and_one_with_bad_input_ends_the_run(
    up, probe, tmp_path, monkeypatch
):
    (temporary := tmp_path / "tmp").mkdir()
    monkeypatch.setenv("TMPDIR", str(temporary))
    run = up()
    reports = wait_until_driving(probe)
    os.kill(children_of(run.pid)["order_manager"], signal.SIGKILL)
    probe.wait_for(lambda: "node order_manager died of signal 9; starting it again" in run.err)
    assert probe.ask(CancelOrder("never")).code == Code.NOT_FOUND  # so it has read the file that is spoilt below
    probe.wait_for(lambda: reports[-1].orders_completed == 2)
    assert reports[-1].items_picked == 4
    assert list(temporary.iterdir())

    next(tmp_path.glob("*.csv")).write_text("no orders")
    nodes = children_of(run.pid)
    os.kill(nodes["station"], signal.SIGKILL)
    assert run.wait(PATIENCE) == 2
    assert "node station refused its input, which ends the run" in run.err
    assert not any(map(is_running, nodes.values()))
    assert not list(temporary.iterdir())


@pytest.mark.ros
def test_bad_input_is_one_line_and_starts_nothing(ros_domain, tmp_path, capfd):
    assert main(["up", "--orders", str(tmp_path / "none.csv"), "--trace", str(tmp_path / "trace")]) == 2
    (line,) = capfd.readouterr().err.splitlines()
    assert "none.csv" in line
    assert not (tmp_path / "trace").exists()


def test_without_ros_it_says_what_to_install(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "rclpy", None)
    assert main(["up"]) == 2
    assert "rclpy is missing. Install rmfs_ros with its [ros] extra" in capsys.readouterr().err
