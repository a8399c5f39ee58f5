"""Starting again on a state, with the same files and with others; and exporting it."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from rmfs_ros.assignment.planner import Planner
from rmfs_ros.bringup.launching import Request, launching
from rmfs_ros.bringup.parameters import load_run
from rmfs_ros.cli.main import main
from rmfs_ros.errors import InputError
from rmfs_ros.orders.manager import OrderManager
from rmfs_ros.sim.fleet import SimulatedFleet
from rmfs_ros.sim.loop import EventLoop
from rmfs_ros.sim.saving import stored_until
from rmfs_ros.stations.picking import Picking
from rmfs_ros.store.database import FILE_NAME
from rmfs_ros.store.initial_state import check_files
from rmfs_ros.store.journal import StoredJournal
from rmfs_ros.tasks.allocator import TaskAllocator
from rmfs_ros.traffic.path_planner import PathPlanner
from support.crashing import export
from support.hardware import write_site

ORDERS = "order_id,sku,quantity\n007,a,2\n007,b,1\n'=1+1,c,1\nC,d,3\n"
INVENTORY = "pod_id,sku,quantity\np1,a,9\np2,b,9\np3,c,9\np4,d,9\n"
PICKED = {("007", "a", "2"), ("007", "b", "1"), ("'=1+1", "c", "1"), ("C", "d", "3")}
LEFT = {("p1", "a", "7"), ("p2", "b", "8"), ("p3", "c", "8"), ("p4", "d", "6")}


@pytest.fixture
def values(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("orders.csv").write_text(ORDERS)
    Path("inventory.csv").write_text(INVENTORY)
    Path("state").mkdir()
    return {"map": "small", "orders": "orders.csv", "inventory": "inventory.csv", "state": "state"}


def work(values, seconds):
    """All controllers, on the state."""
    scenario, loop = load_run(values).scenario, EventLoop()
    with closing(StoredJournal(Path("state"))) as journal:
        check_files(scenario, journal, Path("state"))
        loop.now = stored_until(journal)
        controllers = [kind(scenario, loop.send, journal) for kind in (OrderManager, Picking, TaskAllocator)]
        controllers.append(Planner(scenario, loop.send, lambda solve, then: then(solve(), loop.now)))
        controllers.append(PathPlanner(scenario, loop.send, 1, journal=journal))
        controllers.append(SimulatedFleet(scenario, loop.send, journal=journal))
        for controller in controllers:
            loop.add(controller)
        for second in range(int(loop.now), int(loop.now) + seconds):
            for message in [message for controller in controllers for message in controller.standing(loop.now)]:
                loop.send(message)
            loop.run(second + 1)
        journal.commit()


def rows(table, *columns):
    return sorted(tuple(row[column] for column in columns) for row in export(table, "state") if row["sku"])


def assert_all_is_picked_once():
    assert rows("picks", "order_id", "sku", "quantity") == rows("orders", "order_id", "sku", "picked") == sorted(PICKED)
    assert set(rows("orders", "status")) == {("completed",)}
    assert rows("inventory", "pod_id", "sku", "quantity") == sorted(LEFT)


def test_the_same_files_neither_double_orders_nor_reset_stock_and_no_export_is_a_formula(values):
    for seconds in (20, 25, 300, 100):
        work(values, seconds)
    assert_all_is_picked_once()


def test_a_version_1_store_from_the_middle_of_a_run_is_finished(values):
    """The fixture is the released format. Never change it: add a migration."""
    with closing(sqlite3.connect(Path("state") / FILE_NAME)) as database:
        database.executescript(Path(__file__).with_name("version_1.sql").read_text())
    assert 0 < len(export("picks", "state")) < len(PICKED)
    work(values, 300)
    assert_all_is_picked_once()


def test_new_orders_and_a_fresh_export_of_the_stock_are_welcome(values, capsys):
    work(values, 300)
    assert main(["export", "inventory", "--state", "state"]) == 0
    Path("inventory.csv").write_text(capsys.readouterr().out)
    Path("orders.csv").write_text("order_id,sku,quantity\nnew,a,7\n")
    work(values, 300)
    assert ("p1", "a", "0") in rows("inventory", "pod_id", "sku", "quantity")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"orders": "other.csv"}, "order 'C' has other lines in other.csv"),
        ({"inventory": "other.csv"}, "other.csv gives pod 'p4' neither the stock that it began with"),
        ({"map": "paper"}, "has other waypoints"),
        ({"robots": 4}, "it began with 3 robots, not 4"),
    ],
)
def test_files_that_contradict_the_state_are_refused(values, change, cause):
    work(values, 5)
    Path("other.csv").write_text(ORDERS.replace("3", "4") if "orders" in change else INVENTORY.replace("d,9", "d,5"))
    with pytest.raises(InputError, match=f"contradict the stored state: .*{cause}"):
        work(values | change, 5)


def test_a_second_launcher_is_refused_unless_it_starts_other_nodes(values, ros_domain):
    environment = {"ROS_DOMAIN_ID": str(ros_domain)}
    with launching(Request(values, "order_manager, station"), environment) as first:
        assert first.notices == ["beginning a new state in state"]
        with launching(Request(values, "robot_driver"), environment) as second:
            assert (list(second.commands), second.domain.number) == (["robot_driver"], ros_domain)
        with (
            pytest.raises(InputError, match=r"another warehouse .* on this state"),
            launching(Request(values), environment),
        ):
            pass
    with pytest.raises(InputError, match="no node 'picker'"), launching(Request(values, "picker"), environment):
        pass


def test_real_robots_have_a_state_unasked_and_their_epoch_stays(tmp_path, ros_domain):
    site, state = write_site(tmp_path, {"r1": {"driver": "cmd_vel"}}), tmp_path / "state_home/rmfs_ros"
    state.mkdir(parents=True)
    with closing(StoredJournal(state)) as journal:
        journal.put("clocks", "order_manager", {"now": 5.0, "epoch": 1e9, "speed": 1.0})
        journal.commit()
    with launching(Request({"config": str(site.config)}), {"ROS_DOMAIN_ID": str(ros_domain)}) as launch:
        assert {f'state:="{state}"', f"epoch:={1e9}"} < set(launch.commands["planner"])
    with launching(
        Request({"config": str(site.config)}, namespace="a/b"), {"ROS_DOMAIN_ID": str(ros_domain)}
    ) as launch:
        assert launch.notices[0] == f"beginning a new state in {state}.a.b"
        assert f"there is a state in {state} too" in launch.notices[1]


def test_exporting_from_no_state_says_so_and_makes_none(tmp_path, capsys):
    assert main(["export", "picks", "--state", str(tmp_path)]) == 2
    assert "there is no stored state here" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
