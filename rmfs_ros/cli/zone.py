"""`rmfs zone`."""

import argparse
import sys
import time
from typing import TYPE_CHECKING, Any

from rmfs_ros.cli.operating import add_actions, conclude, name, number, operate, request
from rmfs_ros.errors import InputError
from rmfs_ros.messages.floor import ClosedZone, ClosedZones, SetZone

if TYPE_CHECKING:
    from rmfs_ros.ros.command_client import CommandClient


def configure(parser: argparse.ArgumentParser) -> None:
    close, reopen = add_actions(parser, close="keep robots out of an area, and have them leave it", open="reopen it")
    for action in (close, reopen):
        action.add_argument("zone", type=name, metavar="ZONE", help="A zone of the map, or your name for --corners.")
    close.add_argument(
        "--corners", nargs="+", type=number, default=[], metavar="X Y", help="Metres. Two corners make a rectangle."
    )
    close.add_argument("--wait", type=number, metavar="S", help="Wait up to so many seconds until it is clear.")


def run(args: argparse.Namespace) -> int:
    if args.action == "open":
        return request(args, SetZone(args.zone, closed=False), f"zone {args.zone} is open")
    if len(args.corners) % 2:
        raise InputError("--corners: each corner needs an x and a y")
    closing = SetZone(args.zone, True, tuple(args.corners[::2]), tuple(args.corners[1::2]))

    def close(client: "CommandClient") -> int:
        status = conclude(client.ask(closing), f"zone {args.zone} is closed")
        return status if status or args.wait is None else _wait_until_clear(client, args.zone, args.wait)

    return operate(args, close)


def _wait_until_clear(client: "CommandClient", zone_name: str, seconds: float) -> int:
    from rmfs_ros.ros.convert import from_ros, ros_type
    from rmfs_ros.ros.topics import TOPICS

    heard: list[ClosedZones] = []
    topic, deadline = TOPICS[ClosedZones].name, time.monotonic() + seconds

    def note(message: Any) -> None:
        heard.append(from_ros(message))

    client.node.create_subscription(ros_type(ClosedZones), topic, note, 1)
    zone: ClosedZone | None
    while True:
        zones = client.wait_for(lambda: [heard.pop()] if heard else None, f"/{topic}")[0].zones
        zone = next((each for each in zones if each.name == zone_name), None)
        if zone and not zone.robots:
            print(f"zone {zone_name} is {zone.clearance}", flush=True)
            return 0
        if zone is None or time.monotonic() > deadline:
            print(f"rmfs: zone {zone_name} is {zone.clearance if zone else 'open again'}", file=sys.stderr)
            return 1
