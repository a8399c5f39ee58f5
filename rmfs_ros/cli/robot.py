"""`rmfs robot`."""

import argparse

from rmfs_ros.cli.operating import add_actions, name, number, request
from rmfs_ros.messages.operations import AddRobot, PlaceRobot, RemoveRobot, SetService


def configure(parser: argparse.ArgumentParser) -> None:
    add, place, *others = add_actions(
        parser,
        add="take a robot into the fleet; where there is a fleet file, write it in there first",
        place="say that a robot was moved",
        remove="say that a robot is off the floor, which frees the waypoints that it held",
        off="give a robot no more work once it has finished what it has in hand",
        on="give it work again",
    )
    for action in (add, place, *others):
        action.add_argument("robot", type=name, metavar="ROBOT")
    for action in (add, place):
        action.add_argument(
            "waypoint", nargs="?", type=name, metavar="WAYPOINT", help="Where it stands. Default: where it says it is."
        )
        action.add_argument(
            "--heading", type=number, default=0.0, metavar="RAD", help="Where it faces, from the x axis. Default: 0."
        )


def run(args: argparse.Namespace) -> int:
    robot = args.robot
    if args.action == "remove":
        return request(args, RemoveRobot(robot), f"{robot} is removed")
    if args.action in ("on", "off"):
        done = f"{robot} is in service" if args.action == "on" else f"{robot} gets no more work"
        return request(args, SetService(robot, "", args.action == "on"), done)
    kind, verb = (AddRobot, "added") if args.action == "add" else (PlaceRobot, "placed")
    where = f"at {args.waypoint}" if args.waypoint else "where it says it is"
    return request(args, kind(robot, args.waypoint or "", args.heading), f"{robot} is {verb} {where}")
