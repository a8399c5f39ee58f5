"""`rmfs status`: the monitor's diagnostics of robots, stations and closed zones as tables, and its alerts."""

import argparse
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from rmfs_ros.cli.operating import add_timeout, operate

if TYPE_CHECKING:
    from rmfs_ros.ros.command_client import CommandClient


def configure(parser: argparse.ArgumentParser) -> None:
    add_timeout(parser)


def run(args: argparse.Namespace) -> int:
    return operate(args, _show)


def _show(client: "CommandClient") -> int:
    from diagnostic_msgs.msg import DiagnosticArray

    from rmfs_ros.ros.health import DIAGNOSTICS, status_name

    tables: dict[str, list[dict[str, str]]] = {}
    alerts: list[str] = []

    def note(array: Any) -> None:
        for status in array.status:
            if status.name == status_name("standstill"):
                alerts[:] = [f"ALERT: {_plain(pair.value)}" for pair in status.values]
        for kind in ("robot", "station", "zone"):
            about = [status for status in array.status if status.name.startswith(status_name(f"{kind} "))]
            if about:
                tables[kind] = [{pair.key: pair.value for pair in status.values} for status in about]

    client.node.create_subscription(DiagnosticArray, DIAGNOSTICS, note, 100)
    client.wait_for(lambda: tables, f"the monitor on {DIAGNOSTICS}")
    print("\n\n".join([*map(_table, tables.values()), *alerts]))
    return 0


def _table(rows: Sequence[dict[str, str]]) -> str:
    cells = [[key.upper() for key in rows[0]], *([_plain(value) or "-" for value in row.values()] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in cells)


def _plain(text: str) -> str:
    """A vehicle's error text must not steer the terminal."""
    return "".join(sign if sign.isprintable() else " " for sign in text)
