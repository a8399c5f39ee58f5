"""`rmfs pod`."""

import argparse

from rmfs_ros.cli.operating import add_actions, name, request
from rmfs_ros.messages.operations import PlacePod
from rmfs_ros.messages.stock import AddPod, CountPod, RemovePod


def configure(parser: argparse.ArgumentParser) -> None:
    place, add, remove, count = add_actions(
        parser,
        place="say that a pod now stands on this storage place",
        add="say that a new, empty pod stands on this storage place",
        remove="say that a pod is off the floor; its stock leaves the book",
        count="have a pod brought to a station to be counted",
    )
    for action in (place, add, remove, count):
        action.add_argument("pod", type=name, metavar="POD")
    for action in (place, add):
        action.add_argument("waypoint", type=name, metavar="WAYPOINT")
    count.add_argument("--sku", type=name, help="Default: all that it holds.")
    count.add_argument("--station", type=name, help="Default: the one with the least work.")


def run(args: argparse.Namespace) -> int:
    if args.action == "remove":
        return request(args, RemovePod(args.pod), f"{args.pod} is removed")
    if args.action == "count":
        return request(args, CountPod(args.pod, args.sku or "", args.station or ""), f"{args.pod} is to be counted")
    kind, done = (AddPod, "added") if args.action == "add" else (PlacePod, "placed")
    return request(args, kind(args.pod, args.waypoint), f"{args.pod} is {done} at {args.waypoint}")
