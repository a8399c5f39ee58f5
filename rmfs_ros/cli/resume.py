"""`rmfs resume`."""

import argparse

from rmfs_ros.cli.operating import request
from rmfs_ros.cli.stop import configure as configure
from rmfs_ros.messages.operations import SetStop


def run(args: argparse.Namespace) -> int:
    return request(args, SetStop(args.robot or "", False), f"{args.robot or 'the fleet'} may go on")
