"""Fixtures for tests on real ROS 2. test/conftest.py makes them known; this module imports without rclpy."""

import math
import re
import signal
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import pytest

from rmfs_ros.bringup.domain import try_claim
from rmfs_ros.ros.startup import starting_ros

ROOT = Path(__file__).resolve().parents[2]
TEST_DOMAINS = range(215, 233)  # their ports lie above Linux's ephemeral ones
PATIENCE = 300.0  # only a failing test waits so long
_ASK_AGAIN = 5.0


@pytest.fixture
def ros_domain(monkeypatch, tmp_path):
    """A domain that no other test has, with discovery on localhost, for this process and its children."""
    for number in TEST_DOMAINS:
        if claim := try_claim(f"test-domain/{number}"):
            break
    else:
        pytest.fail("every test domain is in use")
    monkeypatch.setenv("ROS_DOMAIN_ID", str(number))
    monkeypatch.setenv("ROS_AUTOMATIC_DISCOVERY_RANGE", "LOCALHOST")
    monkeypatch.setenv("ROS_LOG_DIR", str(tmp_path / "ros_log"))
    monkeypatch.delenv("ROS_STATIC_PEERS", raising=False)
    with claim:
        yield number


class Probe:
    """A node of the test's own."""

    def __init__(self, context):
        from rclpy import create_node
        from rclpy.executors import SingleThreadedExecutor

        self.node = create_node("probe", context=context)
        self.executor = SingleThreadedExecutor(context=context)
        self.executor.add_node(self.node)
        self.also_turn = []
        self.clients = {}  # by name, those that have had an answer

    def collect(self, ros_type, topic, qos=1000):
        """A list that fills while the probe waits."""
        heard = []
        self.node.create_subscription(ros_type, topic, lambda message: heard.append(message), qos)
        return heard

    def publisher(self, ros_type, topic, listeners=1):
        publisher = self.node.create_publisher(ros_type, topic, 1000)
        self.wait_for(lambda: publisher.get_subscription_count() >= listeners)
        return publisher

    def call(self, service_type, name, request):
        """DDS drops the answer to a client that the server has yet to discover, so a new client may ask again."""
        from rclpy.qos import QoSProfile

        known = self.clients.get(name)
        client = known or self.node.create_client(service_type, name, qos_profile=QoSProfile(depth=1000))
        self.wait_for(client.service_is_ready)
        calls, asked_at = [], -math.inf

        def answer():
            nonlocal asked_at
            if not calls or (not known and time.monotonic() > asked_at + _ASK_AGAIN):
                asked_at = time.monotonic()
                calls.append(client.call_async(request))
            return next((call for call in calls if call.done()), None)

        response = self.wait_for(answer).result()
        self.clients[name] = client
        return response

    def ask(self, request):
        """Calls the warehouse's service for one of the product's own requests."""
        from rmfs_ros.ros.convert import ros_type, to_ros
        from rmfs_ros.ros.topics import SERVICES

        return self.call(ros_type(type(request)), SERVICES[type(request)], to_ros(request))

    def wait_for(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not (result := condition()):
            assert time.monotonic() < deadline, "what the test waits for never came"
            for turn in self.also_turn:
                turn()
            self.executor.spin_once(timeout_sec=0 if self.also_turn else 0.05)
        return result

    def idle(self, seconds):
        end = time.monotonic() + seconds
        self.wait_for(lambda: time.monotonic() > end)


@pytest.fixture
def probe(ros_domain):
    import rclpy

    context = rclpy.Context()
    with starting_ros():
        context.init(args=[], domain_id=ros_domain)
        probe = Probe(context)
    yield probe
    probe.executor.shutdown()
    probe.node.destroy_node()
    context.try_shutdown()


class Child(subprocess.Popen):
    """A process whose output goes to files, so that it never blocks on a full pipe."""

    def __init__(self, command, stem):
        self._files = [stem.with_suffix(".out"), stem.with_suffix(".err")]
        with self._files[0].open("w") as out, self._files[1].open("w") as err:
            super().__init__([str(word) for word in command], cwd=ROOT, stdout=out, stderr=err)

    @property
    def out(self):
        return self._files[0].read_text()

    @property
    def err(self):
        return self._files[1].read_text()

    def end(self, how=signal.SIGINT):
        self.send_signal(how)
        return self.wait(PATIENCE)


@pytest.fixture
def spawn(ros_domain, tmp_path):
    """Starts a command in the test's domain, and ends it with the test."""
    children = []

    def start(*command):
        children.append(Child(command, tmp_path / f"child{len(children)}"))
        return children[-1]

    yield start
    for child in children:
        child.terminate()
    for child in children:
        try:
            child.wait(30)
        except subprocess.TimeoutExpired:
            child.kill()


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


def children_of(pid):
    """By the module that each runs. One that is just starting or ending is left out."""
    found = {}
    for child in Path(f"/proc/{pid}/task/{pid}/children").read_text().split():
        with suppress(OSError):
            if node := re.search(rb"rmfs_ros\.nodes\.(\w+)", Path(f"/proc/{child}/cmdline").read_bytes()):
                found[node[1].decode()] = int(child)
    return found
