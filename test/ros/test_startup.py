import os
import signal
import sys

import pytest

from rmfs_ros.errors import InputError
from rmfs_ros.ros.startup import starting_ros

VARIABLE = "FASTDDS_DEFAULT_PROFILES_FILE"
# Joins, and publishes or subscribes when it gets SIGUSR1.
PEER = """
import signal, sys
signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGUSR1])
from std_msgs.msg import String
from rmfs_ros.ros.standalone_node import standalone_node
with standalone_node(sys.argv[1]) as (node, executor):
    while len(node.get_node_names()) < 4:
        executor.turn(0.05)
    print("joined", flush=True)
    signal.sigwait([signal.SIGUSR1])
    if sys.argv[1] == "listener":
        node.create_subscription(String, "news", lambda message: print("heard", flush=True), 1)
    else:
        publisher = node.create_publisher(String, "news", 1)
    while True:
        executor.turn(0.1)
        sys.argv[1] == "listener" or publisher.publish(String())
"""


@pytest.mark.ros
def test_a_starting_node_hears_a_publisher_although_another_has_just_been_killed(spawn, probe):
    peers = listener, doomed, lasting = [
        spawn(sys.executable, "-c", PEER, n) for n in ("listener", "doomed", "lasting")
    ]
    probe.wait_for(lambda: all(peer.out for peer in peers))
    probe.idle(1)

    def publish(peer, name):
        peer.send_signal(signal.SIGUSR1)
        probe.wait_for(lambda: name in [each.node_name for each in probe.node.get_publishers_info_by_topic("/news")])

    listener.send_signal(signal.SIGSTOP)  # so that the first that it learns of the type comes from a dead process
    publish(doomed, "doomed")
    doomed.end(signal.SIGKILL)
    publish(lasting, "lasting")
    listener.send_signal(signal.SIGCONT)
    probe.idle(1)
    listener.send_signal(signal.SIGUSR1)
    assert probe.wait_for(lambda: "heard" in listener.out)


def test_a_users_profile_goes_first_and_ours_is_not_handed_down(monkeypatch):
    monkeypatch.setenv(VARIABLE, "theirs.xml")
    with starting_ros():
        assert os.environ[VARIABLE] == "theirs.xml"
    monkeypatch.delenv(VARIABLE)
    with pytest.raises(InputError, match=r"did not start: no memory$"), starting_ros():
        assert os.path.isfile(os.environ[VARIABLE])
        raise RuntimeError("no memory\nat some line")
    assert VARIABLE not in os.environ
