"""`rmfs up`: the ROS 2 nodes as separate processes, with no need for `ros2 launch`."""

import argparse
import os
import signal
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

from rmfs_ros.bringup.launching import NODES_HELP, Launch, Request, launching
from rmfs_ros.bringup.node_list import MONITOR
from rmfs_ros.bringup.parameters import KINDS, PARAMETERS
from rmfs_ros.bringup.respawn import BAD_INPUT, Verdict, describe
from rmfs_ros.bringup.supervisor import Supervisor
from rmfs_ros.cli.options import add_run_options
from rmfs_ros.cli.progress import Progress
from rmfs_ros.messages.report import Report
from rmfs_ros.ros.process import require_ros


def configure(parser: argparse.ArgumentParser) -> None:
    add_run_options(parser)
    parser.add_argument("--speed", type=float, metavar="X", help=PARAMETERS["speed"].description)
    parser.add_argument("--exit-when-done", action="store_true", help=PARAMETERS["exit_when_done"].description)
    parser.add_argument("--state", metavar="DIR", help=PARAMETERS["state"].description)
    parser.add_argument("--port", type=int, metavar="N", help=PARAMETERS["port"].description)
    parser.add_argument("--host", metavar="ADDRESS", help=PARAMETERS["host"].description)
    parser.add_argument("--nodes", default="", metavar="A,B", help=NODES_HELP)
    parser.add_argument("--namespace", default="", metavar="NS", help="The ROS namespace of all nodes and topics.")
    parser.add_argument("--params-file", metavar="F", help="A ROS parameters file. Options overrule it.")
    parser.add_argument(
        "--use-sim-time",
        action=argparse.BooleanOptionalAction,
        help="Whether ROS time is /clock's; unset: in a simulation, and not with real robots.",
    )


def run(args: argparse.Namespace) -> int:
    options = vars(args) | {"exit_when_done": args.exit_when_done or None}
    values = {name: kind(value) for name, kind in KINDS.items() if (value := options.get(name)) is not None}
    return bring_up(Request(values, args.nodes, args.namespace, [args.params_file] if args.params_file else []))


def bring_up(request: Request) -> int:
    require_ros()
    news: dict[str, Any] = {}
    with launching(request, os.environ) as launch:
        for notice in launch.notices:
            print(f"rmfs: {notice}", file=sys.stderr)
        verdict, last_statuses = _supervise(launch, news)

    # A node that is stopped while Python starts dies of the signal.
    failed = {name: status for name, status in last_statuses.items() if status not in (0, -signal.SIGTERM)}
    if "summary" in news:
        print(news["summary"], flush=True)
    for trouble in filter(None, (*news.get("troubles", ()), verdict.text, *map(describe, failed, failed.values()))):
        print(f"rmfs: {trouble}", file=sys.stderr)
    return verdict.status or (BAD_INPUT if BAD_INPUT in failed.values() else 1 if failed else 0)


def _supervise(launch: Launch, news: dict[str, Any]) -> tuple[Verdict, dict[str, int]]:
    """Runs until a signal comes or a node's end ends the run. Gives why, and the statuses of the nodes stopped then."""

    def on_news(latest: dict[str, Any]) -> None:
        news.update(latest)
        progress.show(Report(*latest["report"]))

    environment = {**os.environ, **launch.domain.environment}
    if os.getcwd() not in sys.path:
        environment["PYTHONSAFEPATH"] = "1"  # or `python -m` would import the user's own random.py
    with (
        _caught_signals() as signals,
        _viewing(launch.viewer, environment),
        Progress() as progress,
        Supervisor(environment, on_news, shared=[launch.domain.claim.fileno()]) as supervisor,
    ):
        verdict = _keep_running(launch, supervisor, signals, news)
        # The monitor goes last, to count the others' final words.
        statuses = supervisor.stop([name for name in launch.commands if name != MONITOR])
        return verdict, statuses | supervisor.stop([MONITOR])


def _keep_running(launch: Launch, supervisor: Supervisor, signals: list[int], news: dict[str, Any]) -> Verdict:
    due = dict.fromkeys(launch.commands, 0.0)
    while not signals:
        for name in [name for name, moment in due.items() if moment <= time.monotonic()]:
            del due[name]
            supervisor.start(name, launch.commands[name])
            if name == MONITOR:
                news.clear()
        for name, status in supervisor.watch(0.1).items():
            unconcluded = name == MONITOR and status == 0 and "summary" not in news
            verdict = launch.respawner.judge(name, -signal.SIGTERM if unconcluded else status)
            if verdict.status is not None:
                return verdict
            print(f"rmfs: {verdict.text}", file=sys.stderr)
            if verdict.pause is not None:
                due[name] = time.monotonic() + verdict.pause
    return Verdict()


@contextmanager
def _viewing(command: list[str] | None, environment: Mapping[str, str]) -> Iterator[None]:
    """RViz is no part of the warehouse: a window that is closed stays closed, and the run goes on."""
    viewer = subprocess.Popen(command, env=environment, stdin=subprocess.DEVNULL) if command else None
    try:
        yield
    finally:
        if viewer:
            viewer.terminate()
            with suppress(subprocess.TimeoutExpired):
                viewer.wait(3)
            viewer.kill()


@contextmanager
def _caught_signals() -> Iterator[list[int]]:
    caught: list[int] = []
    numbers = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as under nohup
        numbers.append(signal.SIGHUP)
    before = {number: signal.signal(number, lambda number, _: caught.append(number)) for number in numbers}
    try:
        yield caught
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
