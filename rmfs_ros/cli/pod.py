"""`rmfs pod`."""

import argparse

from rmfs_ros.cli.operating import add_actions, name, request
from rmfs_ros.messages.operations import PlacePod


def configure(parser: argparse.ArgumentParser) -> None:
    (place,) = add_actions(parser, place="say that a pod now stands on this storage place")
    place.add_argument("pod", type=name, metavar="POD")
    place.add_argument("waypoint", type=name, metavar="WAYPOINT")


def run(args: argparse.Namespace) -> int:
    return request(args, PlacePod(args.pod, args.waypoint), f"{args.pod} is placed at {args.waypoint}")
