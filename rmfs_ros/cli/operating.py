"""What the commands for a running warehouse share. They load no settings or solver, since a stop must be quick."""

import argparse
import math
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING

from rmfs_ros.controller import Message
from rmfs_ros.messages.replies import Code, Reply
from rmfs_ros.ros.process import leave, require_ros

if TYPE_CHECKING:
    from rmfs_ros.ros.command_client import CommandClient

_EXIT_STATUS = {Code.OK: 0, Code.UNCHANGED: 0, Code.INVALID: 2, Code.NOT_FOUND: 2}


def add_timeout(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--timeout", type=number, default=10.0, metavar="S", help="Seconds to wait for the warehouse. Default: 10."
    )
    parser.add_argument("--namespace", metavar="NS", help="The warehouse's ROS namespace; unset: that of the one here.")


def add_actions(parser: argparse.ArgumentParser, **summaries: str) -> list[argparse.ArgumentParser]:
    """The parser of each action, whose name becomes `args.action`."""
    choice = parser.add_subparsers(dest="action", required=True, metavar="ACTION")
    actions = [choice.add_parser(action, help=summary, description=summary) for action, summary in summaries.items()]
    for action in actions:
        add_timeout(action)
    return actions


def name(text: str) -> str:
    """An empty name would mean the whole fleet, as from a script's unset variable."""
    if not text.strip() or not text.isprintable():
        raise ValueError(text)
    return text


def number(text: str) -> float:
    if not math.isfinite(value := float(text)):
        raise ValueError(text)
    return value


def count(text: str) -> int:
    if not 0 <= (value := int(text)) < 2**31:
        raise ValueError(text)
    return value


def operate(args: argparse.Namespace, work: Callable[["CommandClient"], int]) -> int:
    require_ros()
    from rmfs_ros.ros.command_client import NoAnswerError, connect

    try:
        with connect(args.timeout, args.namespace) as client:
            status = work(client)
    except NoAnswerError as error:
        print(f"rmfs: {error}", file=sys.stderr)
        status = 1
    leave(status)


def request(args: argparse.Namespace, message: Message, done: str) -> int:
    return operate(args, lambda client: conclude(client.ask(message), done))


def conclude(reply: Reply, done: str) -> int:
    """Says what came of a request, and gives the exit status."""
    if reply.code == Code.OK:
        print(f"{done}; {reply.message}" if reply.message else done, flush=True)
    elif reply.code == Code.UNCHANGED:
        print(f"no change: {reply.message or done}", flush=True)
    else:
        print(f"rmfs: {reply.message}", file=sys.stderr)
    return _EXIT_STATUS.get(reply.code, 1)
