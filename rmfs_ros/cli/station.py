"""`rmfs station`."""

import argparse

from rmfs_ros.cli.operating import add_actions, name, request
from rmfs_ros.messages.operations import SetService


def configure(parser: argparse.ArgumentParser) -> None:
    off, on = add_actions(parser, off="give a station no more work", on="give it work again")
    for action in (off, on):
        action.add_argument("station", type=name, metavar="STATION")
    off.add_argument(
        "--release",
        action="store_true",
        help="Its picker is gone: send the pod away at once, and hand the open work to the other stations.",
    )
    on.set_defaults(release=False)


def run(args: argparse.Namespace) -> int:
    done = "is in service" if args.action == "on" else "hands its work on" if args.release else "gets no more work"
    return request(args, SetService("", args.station, args.action == "on", args.release), f"{args.station} {done}")
