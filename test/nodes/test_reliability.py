"""Real processes under `kill -9`, on a full disk, and with their network cut."""

import glob
import os
import resource
import subprocess
import time

import pytest

from rmfs_ros.bringup.node_list import NODES
from rmfs_ros.bringup.supervisor import node_command
from rmfs_ros.messages.operations import ConfirmPick
from rmfs_ros.messages.orders import CancelOrder, JobKind, SubmitOrder
from rmfs_ros.messages.replies import Code
from rmfs_ros.messages.stations import StationState
from rmfs_ros.ros.convert import from_ros, ros_type, to_ros
from rmfs_ros.ros.topics import SERVICES, TOPICS
from rmfs_ros.warehouse.orders import OrderLine
from support.crashing import EVERYTHING, Site, Warehouse, export
from support.ros import PATIENCE, children_of

pytestmark = pytest.mark.ros


class Picker:
    def __init__(self, warehouse):
        self._warehouse, self._done, self.cancelled = warehouse, set(), ""
        self._states = warehouse.probe.collect(ros_type(StationState), TOPICS[StationState].name)

    def at_hand(self, kind=JobKind.PICK):
        for state in {state.station: state for state in self._states}.values():
            if state.shown and state.shown[0].kind == kind and state.pick_id not in self._done:
                return from_ros(state)
        return None

    def confirm(self, quantity=None, kind=JobKind.PICK):
        """Nothing is taken for an order that was cancelled."""
        state = self._warehouse.wait_for(lambda: self.at_hand(kind))
        (pick,) = state.shown
        if quantity is None:
            quantity = 0 if pick.order_id == self.cancelled else pick.quantity
        request = ConfirmPick(state.station, pick.pick_id, quantity)
        self._warehouse.wait_for(lambda: self._warehouse.ask(request).code in (Code.OK, Code.UNCHANGED))
        self._done.add(pick.pick_id)
        return request, pick


def test_kills_lose_no_order_pick_cancellation_or_short_pick(probe, tmp_path):
    site = Site(tmp_path, orders=0, config="stations: {pickers: human}")
    site.acknowledged = {name: tuple(OrderLine(f"sku{2 * n + i}", 2) for i in (0, 1)) for n, name in enumerate("ABC")}
    site.write_orders(tmp_path / "orders.csv")
    with Warehouse(site, probe) as warehouse:
        picker = Picker(warehouse)
        warehouse.wait_for(lambda: warehouse.reports and warehouse.reports[-1].distance_m)
        warehouse.send_order()
        warehouse.kill("robot_driver")
        request, short = picker.confirm(quantity=0)
        warehouse.kill("station")
        assert warehouse.ask(request).code == Code.UNCHANGED
        picker.confirm(quantity=0, kind=JobKind.COUNT)

        _, first = picker.confirm()
        warehouse.wait_for(lambda: export("picks", site.state))
        picker.cancelled = first.order_id
        cancelled = warehouse.ask(CancelOrder(first.order_id))
        assert cancelled.picked == ((first.sku, first.quantity),)
        segments = [path for pid in children_of(warehouse.runs[-1].pid).values() for path in _segments_of(pid)]
        warehouse.send_order()
        warehouse.kill(EVERYTHING)
        assert warehouse.ask(CancelOrder(first.order_id)).picked == cancelled.picked
        picker.confirm()
        warehouse.kill("task_allocator")
        warehouse.kill("path_planner")

        def is_done():
            orders = {row["order_id"]: row["status"] for row in export("orders", site.state)}
            return len(orders) == 5 and set(orders.values()) <= {"completed", "cancelled"}

        while warehouse.wait_for(lambda: picker.at_hand() or is_done()) is not True:
            picker.confirm()
        warehouse.wait_for(lambda: len(site.acknowledged) == 5)
    assert "going on from the state" in warehouse.runs[-1].err
    site.acknowledged[first.order_id] = cancelled.picked
    site.judge(emptied=[(short.pod, short.sku)])
    assert segments and not any(map(os.path.exists, segments))


def _segments_of(pid):
    """Fast DDS holds a lock file open beside each segment of its own."""
    files = map(os.path.realpath, glob.glob(f"/proc/{pid}/fd/*"))
    return [file.removesuffix("_el") for file in files if file.endswith("_el") and "port" not in file]


def test_a_full_disk_stops_intake_and_exactly_the_acknowledged_orders_are_kept(spawn, probe, tmp_path):
    site = Site(tmp_path, orders=1)
    command = node_command("order_manager", {"config": str(tmp_path / "site.yaml"), "state": str(site.state)})
    node = spawn(*command)

    def submit(*names):
        client = probe.clients[SERVICES[SubmitOrder]]
        calls = [client.call_async(to_ros(SubmitOrder(name, (OrderLine("sku1", 1),)))) for name in names]
        probe.wait_for(lambda: all(call.done() for call in calls))
        return [from_ros(call.result()) for call in calls]

    known = SubmitOrder("file0", site.acknowledged["file0"])
    assert probe.ask(known).code == Code.UNCHANGED
    burst = [f"burst{number}" for number in range(300)]
    assert {reply.code for reply in submit(*burst)} == {Code.OK}
    second = spawn(*command)
    assert second.wait(PATIENCE) == 2 and "another order_manager is running on this state" in second.err

    unlimited = resource.prlimit(node.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(node.pid, resource.RLIMIT_FSIZE, (4096, unlimited[1]))
    for reply in (*submit("late", "late"), *submit("late")):
        assert reply.code == Code.STORE_FAILED and "the store cannot be written" in reply.message
    probe.wait_for(lambda: "is the disk full?" in node.err)
    resource.prlimit(node.pid, resource.RLIMIT_FSIZE, unlimited)
    assert node.wait(PATIENCE) == 75
    assert {row["order_id"] for row in export("orders", site.state)} == {"file0", *burst}


class Machine:
    """A network namespace with a /dev/shm of its own, so that the link is the only way out."""

    def __init__(self, spawn, inside=()):
        kinds = ["--net", "--mount"] if inside else ["--user", "--map-root-user", "--net", "--mount"]
        script = "mount -t tmpfs tmpfs /dev/shm && ip link set lo up && echo ready && exec sleep 900"
        holder = spawn(*inside, "unshare", *kinds, "sh", "-c", script)
        _wait_for(lambda: holder.out or holder.poll() is not None)
        if not holder.out:
            pytest.skip(f"cannot make a network namespace: {holder.err}")
        self.pid = holder.pid
        self.enter = ["nsenter", f"--target={self.pid}", "--user", "--net", "--mount", "--preserve-credentials"]
        self.enter.append(f"--wd={os.getcwd()}")

    def ip(self, words):
        subprocess.run([*self.enter, "ip", *words.split()], check=True)


def _wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.2)


def test_robots_stop_when_the_link_to_their_controller_is_cut_and_finish_when_it_is_back(spawn, tmp_path):
    office = Machine(spawn)
    floor = Machine(spawn, inside=office.enter)
    office.ip(f"link add name wire type veth peer name wire netns {floor.pid}")
    for number, machine in enumerate((office, floor), 1):
        machine.ip(f"address add 10.0.0.{number}/24 dev wire")
        machine.ip("link set wire up")
    site = Site(tmp_path, orders=6, speed=10)
    subnet = ["env", "ROS_AUTOMATIC_DISCOVERY_RANGE=SUBNET", *site.up, "--exit-when-done", "--nodes"]
    controllers = spawn(*office.enter, *subnet, ",".join(name for name in NODES if name != "robot_driver"))
    drivers = spawn(*floor.enter, *subnet, "robot_driver")

    def poses():
        return [rows for _, rows in site.poses()][:-1] if (site.trace / "robots.csv").exists() else []

    def carries_a_pod():
        ticks = poses()
        return len(ticks) > 1 and any(now != before and now[2] for before, now in zip(*ticks[-2:]))

    _wait_for(carries_a_pod)
    office.ip("link set wire down")
    cut_at = len(poses())
    _wait_for(lambda: len(poses()) > cut_at + 800)
    assert len({tuple(rows) for rows in poses()[cut_at + 300 :]}) == 1, "all stand within 30 simulated seconds"
    assert {row["status"] for row in export("orders", site.state)} != {"completed"}
    office.ip("link set wire up")
    assert controllers.wait(PATIENCE) == 0, controllers.err
    assert drivers.end() == 0, drivers.err
    site.judge()
