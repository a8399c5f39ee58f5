"""`rmfs stop`."""

import argparse

from rmfs_ros.cli.operating import add_timeout, name, request
from rmfs_ros.messages.operations import SetStop


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("robot", nargs="?", type=name, metavar="ROBOT", help="Default: the whole fleet.")
    add_timeout(parser)


def run(args: argparse.Namespace) -> int:
    return request(args, SetStop(args.robot or "", True), f"{args.robot or 'the fleet'} is told to stop")
