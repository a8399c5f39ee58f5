"""`rmfs lane`."""

import argparse

from rmfs_ros.cli.operating import add_actions, name, request
from rmfs_ros.messages.floor import SetLane


def configure(parser: argparse.ArgumentParser) -> None:
    for action in add_actions(parser, close="close the lane between two waypoints, both ways", open="reopen it"):
        action.add_argument("ends", nargs=2, type=name, metavar="WAYPOINT")


def run(args: argparse.Namespace) -> int:
    (start, end), closed = args.ends, args.action == "close"
    done = f"the lane between {start} and {end} is {'closed' if closed else 'open'}"
    return request(args, SetLane(start, end, closed), done)
