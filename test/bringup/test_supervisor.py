import os
import signal
import subprocess
import sys
import time

import pytest

from rmfs_ros.bringup.supervisor import Supervisor
from rmfs_ros.bringup.watchdog import LAUNCHER_VARIABLE
from support.ros import PATIENCE, ROOT, is_running

ENVIRONMENT = {**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))}
WATCHDOG = "import os, signal, time; from rmfs_ros.bringup.watchdog import Watchdog; watchdog = Watchdog.inherited()"
SLEEPER = "watchdog.tell(os.getpid()); time.sleep(600)"
DEAF_SLEEPER = f"signal.signal(signal.SIGTERM, signal.SIG_IGN); {SLEEPER}"


def child(code):
    return [sys.executable, "-c", f"{WATCHDOG}; {code}"]


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return result


def test_all_that_a_child_told_is_passed_on_before_its_exit_status():
    news = []
    with Supervisor(ENVIRONMENT, news.append) as supervisor:
        supervisor.start("talker", child("watchdog.tell('x' * 10**6); watchdog.tell({'a': 1}); raise SystemExit(3)"))
        assert wait_for(lambda: supervisor.watch(0.1)) == {"talker": 3}
    assert news == ["x" * 10**6, {"a": 1}]


def test_a_child_is_out_of_reach_of_ctrl_c_and_in_the_session_where_its_niceness_counts():
    news = []
    with Supervisor(ENVIRONMENT, news.append) as supervisor:
        supervisor.start("child", child("watchdog.tell([os.getpgrp() == os.getpid(), os.getsid(0)])"))
        wait_for(lambda: supervisor.watch(0.1))
    assert news == [[True, os.getsid(0)]]


def test_a_child_that_will_not_stop_is_killed():
    pids = []
    with Supervisor(ENVIRONMENT, pids.append, patience=0.5) as supervisor:
        supervisor.start("willing", child(SLEEPER))
        supervisor.start("deaf", child(DEAF_SLEEPER))
        wait_for(lambda: supervisor.watch(0.1) or len(pids) == 2)
        assert supervisor.stop(["willing", "deaf"]) == {"willing": -signal.SIGTERM, "deaf": -signal.SIGKILL}


@pytest.mark.parametrize("trouble", ["time.sleep(600)", "os.kill(os.getpid(), signal.SIGKILL)"])
def test_a_child_that_hangs_or_dies_after_it_has_told_its_status_ends_with_that_status(trouble):
    news = []
    with Supervisor(ENVIRONMENT, news.append) as supervisor:
        supervisor.start("node", child(f"watchdog.tell_status(0); {trouble}"))
        assert wait_for(lambda: supervisor.watch(0.1)) == {"node": 0}
    assert news == []


def test_an_error_in_the_supervisor_leaves_no_child_behind():
    pids = []
    with pytest.raises(ZeroDivisionError), Supervisor(ENVIRONMENT, pids.append) as supervisor:
        supervisor.start("sleeper", child(SLEEPER))
        wait_for(lambda: supervisor.watch(0.1) or pids)
        raise ZeroDivisionError
    assert not is_running(pids[0])


def test_children_end_when_the_supervisor_is_killed():
    script = f"""
import os
from rmfs_ros.bringup.supervisor import Supervisor
supervisor = Supervisor(os.environ, lambda pid: print(pid, flush=True))
supervisor.start("willing", {child(SLEEPER)!r})
supervisor.start("deaf", {child(DEAF_SLEEPER)!r})
while True:
    supervisor.watch(1)
"""
    with subprocess.Popen([sys.executable, "-c", script], env=ENVIRONMENT, stdout=subprocess.PIPE) as supervisor:
        pids = [int(supervisor.stdout.readline()) for _ in range(2)]
        assert all(map(is_running, pids))
        supervisor.kill()
    wait_for(lambda: not any(map(is_running, pids)))


def test_a_launched_node_ends_with_its_launcher():
    script = (
        "import time; from rmfs_ros.bringup.watchdog import *; follow_launcher(5); print(flush=True); time.sleep(600)"
    )
    with subprocess.Popen(["sleep", "600"]) as launcher:
        environment = {**ENVIRONMENT, LAUNCHER_VARIABLE: str(launcher.pid)}
        node = subprocess.Popen([sys.executable, "-c", script], env=environment, stdout=subprocess.PIPE)
        node.stdout.readline()
        outlived_start = node.poll() is None
        launcher.kill()
    with node:
        assert (outlived_start, node.wait(PATIENCE)) == (True, -signal.SIGTERM)
