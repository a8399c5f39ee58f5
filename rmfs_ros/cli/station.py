"""`rmfs station`."""

import argparse

from rmfs_ros.cli.operating import add_actions, name, request
from rmfs_ros.messages.operations import SetService


def configure(parser: argparse.ArgumentParser) -> None:
    for action in add_actions(parser, off="give a station no more work", on="give it work again"):
        action.add_argument("station", type=name, metavar="STATION")


def run(args: argparse.Namespace) -> int:
    done = "is in service" if args.action == "on" else "gets no more work"
    return request(args, SetService("", args.station, args.action == "on"), f"{args.station} {done}")
