"""The host on real ROS 2, with a controller that only takes notes."""

import math
import threading

import pytest

from rmfs_ros.bringup.parameters import load_run
from rmfs_ros.controller import Controller
from rmfs_ros.messages.orders import SubmitOrder
from rmfs_ros.messages.replies import Code, Reply
from rmfs_ros.messages.robots import Activity, Outcome, Progress, RobotState
from rmfs_ros.ros.convert import from_ros, ros_type, to_ros
from rmfs_ros.ros.topics import SERVICES, TOPICS

pytestmark = pytest.mark.ros

STATE = RobotState("r1", 0, 0, 0, Activity.STANDING, "", 1.0, 2.0, 0.0, 0.0, 0.0)
STANDING = Progress("r2", 0, Outcome.LOST, 0, 0, "")
FATAL_STEP = 13_000


class Notes(Controller):
    def __init__(self, send):
        super().__init__(send)
        self.states, self.woken = [], []

    def handlers(self):
        return {RobotState: self.on_state}

    def services(self):
        return {SubmitOrder: lambda request, now: Reply(Code.CONFLICT, str(1 / request.priority))}

    def on_state(self, state, now):
        if state.step == FATAL_STEP:
            raise KeyError("a bug")
        self.states.append(state)
        self.send(Progress(state.robot, state.step, Outcome.DONE, 0, 0, ""))

    def wake(self, now):
        self.woken.append(now)
        self.wake_at = math.inf

    def standing(self, now):
        return [STANDING]


@pytest.fixture
def host(probe):
    from rmfs_ros.ros.host import Host
    from rmfs_ros.ros.warehouse_node import WarehouseNode

    node = WarehouseNode("path_planner", context=probe.node.context)
    host = Host(node, "path_planner", load_run({"speed": 10}))
    probe.also_turn.append(host.turn)
    host.every(0.002, lambda now: None)  # so that a turn leaves the probe its share
    yield host
    host.spin(lambda: True)
    node.destroy_node()


@pytest.fixture
def notes(host):
    host.add(notes := Notes(host.send))
    return notes


@pytest.fixture
def states(probe, notes):
    """The publisher, once messages get through."""
    publisher = probe.publisher(ros_type(RobotState), TOPICS[RobotState].name)
    probe.wait_for(lambda: publisher.publish(to_ros(STATE)) or notes.states)
    publisher.publish(to_ros(STATE._replace(step=1)))
    probe.wait_for(lambda: notes.states[-1].step)
    notes.states.clear()
    return publisher


def test_a_late_listener_hears_what_stands_and_then_the_answers(probe, states):
    heard = probe.collect(ros_type(Progress), TOPICS[Progress].name)
    probe.wait_for(lambda: STANDING in map(from_ros, heard))
    states.publish(to_ros(STATE._replace(step=5)))
    probe.wait_for(lambda: Progress("r1", 5, Outcome.DONE, 0, 0, "") in map(from_ros, heard))


def test_a_burst_arrives_whole_and_in_order(probe, notes, states):
    for step in range(500):
        states.publish(to_ros(STATE._replace(step=step)))
    probe.wait_for(lambda: notes.states and notes.states[-1].step == 499)
    assert [state.step for state in notes.states] == list(range(500))


def test_malformed_messages_and_failing_handlers_are_reported_and_stop_nothing(probe, notes, states):
    from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus

    for change in ({"x": math.nan}, {"robot": "ghost"}, {"activity": 99}, {"step": FATAL_STEP}, {}):
        states.publish(to_ros(STATE._replace(**change)))
    assert probe.wait_for(lambda: notes.states) == [STATE]
    (status,) = probe.wait_for(probe.collect(DiagnosticArray, "/diagnostics").copy)[-1].status
    assert (status.name, status.level) == ("rmfs: path_planner", DiagnosticStatus.WARN)
    assert {value.key: value.value for value in status.values}["complaints"] == "4"


@pytest.mark.parametrize(
    ("change", "reply"),
    [
        ({"priority": 2}, Reply(Code.CONFLICT, "0.5")),
        ({"due_in": math.nan}, Reply(Code.INVALID, "due_in is nan")),
        ({"priority": 0}, Reply(Code.INVALID, "path_planner failed on this request; see its log")),
    ],
)
def test_every_request_is_answered(probe, notes, change, reply):
    request = to_ros(SubmitOrder("A", (), **change))
    assert from_ros(probe.call(ros_type(SubmitOrder), SERVICES[SubmitOrder], request)) == reply


def test_a_controller_is_woken_when_its_time_has_come(probe, host, notes):
    clock = host.lead_clock()
    notes.wake_at = 2.0
    probe.idle(0.3)
    assert notes.woken == []
    clock.start()
    (now,) = probe.wait_for(lambda: notes.woken)
    assert now >= 2.0


def test_messages_flow_during_background_work_whose_result_comes_on_the_nodes_thread(probe, host, notes, states):
    gate, results = threading.Event(), []
    host.defer(lambda: gate.wait(60), lambda result, now: results.append((result, threading.current_thread())))
    states.publish(to_ros(STATE))
    probe.wait_for(lambda: notes.states)
    assert results == []
    gate.set()
    assert probe.wait_for(lambda: results) == [(True, threading.current_thread())]


def test_failed_background_work_fails_the_node_rather_than_leaving_it_waiting(probe, host):
    host.defer(lambda: 1 / 0, lambda result, now: None)
    assert probe.wait_for(lambda: host.status) == 1


def test_a_second_owner_of_a_topic_is_reported(probe, host):
    from diagnostic_msgs.msg import DiagnosticArray

    heard = probe.collect(DiagnosticArray, "/diagnostics")
    probe.publisher(ros_type(Progress), TOPICS[Progress].name, listeners=0)
    probe.wait_for(lambda: any("also publishes on /rmfs/progress" in array.status[0].message for array in heard))
