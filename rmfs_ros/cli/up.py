"""`rmfs up`: the ROS 2 nodes as separate processes, with no need for `ros2 launch`."""

import argparse
import os
import signal
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from rmfs_ros.bringup.domain import Domain, claim_domain
from rmfs_ros.bringup.parameters import PARAMETERS, checked
from rmfs_ros.bringup.roster import MONITOR
from rmfs_ros.bringup.supervisor import Supervisor, node_command
from rmfs_ros.cli.options import add_run_options
from rmfs_ros.cli.progress import Progress
from rmfs_ros.messages.report import Report
from rmfs_ros.nodes.process import require_ros


def configure(parser: argparse.ArgumentParser) -> None:
    add_run_options(parser)
    parser.add_argument("--speed", type=float, metavar="X", help=PARAMETERS["speed"].description)
    parser.add_argument("--exit-when-done", action="store_true", help=PARAMETERS["exit_when_done"].description)


def run(args: argparse.Namespace) -> int:
    require_ros()
    given = {name: value for name in PARAMETERS if (value := getattr(args, name, None)) is not None}
    plan, parameters = checked({name: PARAMETERS[name].kind(value) for name, value in given.items()})
    domain = claim_domain(os.environ, plan.scenario.hardware)
    if domain.notice:
        print(f"rmfs: {domain.notice}", file=sys.stderr)
    news: dict[str, Any] = {}
    with domain.claim:
        statuses, interrupted = _supervise(plan.nodes, parameters, domain, news)

    troubles = news.get("troubles", [])
    # A node that is stopped while Python starts dies of the signal, and the monitor speaks for itself.
    failed = {name: status for name, status in statuses.items() if status not in (0, -signal.SIGTERM)}
    troubles += [_describe(*each) for each in failed.items() if each[0] != MONITOR or "summary" not in news]
    if "summary" in news:
        print(news["summary"], flush=True)
    first = next(iter(statuses))
    if not interrupted and first not in failed and (first != MONITOR or "summary" not in news):
        troubles.append(f"node {first} was stopped, which ends the run")
        failed[first] = 1
    for trouble in troubles:
        print(f"rmfs: {trouble}", file=sys.stderr)
    return 2 if 2 in failed.values() else 1 if failed else 0


def _supervise(
    nodes: Sequence[str], parameters: Mapping[str, Any], domain: Domain, news: dict[str, Any]
) -> tuple[dict[str, int], bool]:
    """Runs until a node ends or a signal comes. Gives the exit statuses, earliest first, and whether one came."""

    def on_news(latest: dict[str, Any]) -> None:
        news.update(latest)
        progress.show(Report(*latest["report"]))

    environment = {**os.environ, **domain.environment}
    if os.getcwd() not in sys.path:
        environment["PYTHONSAFEPATH"] = "1"  # or `python -m` would import the user's own random.py
    with (
        _caught_signals() as signals,
        Progress() as progress,
        Supervisor(environment, on_news, shared=[domain.claim.fileno()]) as supervisor,
    ):
        for name in nodes:
            supervisor.start(name, node_command(name, parameters))
        statuses: dict[str, int] = {}
        while not statuses and not signals:
            statuses = supervisor.watch(0.1)
        # The monitor goes last, to count the others' final words.
        statuses |= supervisor.stop([name for name in nodes if name != MONITOR])
        statuses |= supervisor.stop([MONITOR])
    return statuses, bool(signals)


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


def _describe(name: str, status: int) -> str:
    return f"node {name} " + (f"died of signal {-status}" if status < 0 else f"failed with status {status}")
