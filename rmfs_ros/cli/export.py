"""`rmfs export`."""

import argparse
import os
import sys
from pathlib import Path

from rmfs_ros.bringup.domain import full_namespace
from rmfs_ros.store.export import EXPORTS
from rmfs_ros.store.folder import default_folder
from rmfs_ros.store.journal import read_store


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("table", choices=EXPORTS, help="What to print as CSV.")
    parser.add_argument(
        "--state", type=Path, metavar="DIR", help="The run's state folder. Default: that of real robots."
    )
    parser.add_argument("--namespace", default="", metavar="NS", help="The real robots' warehouse, if it has one.")


def run(args: argparse.Namespace) -> int:
    folder = args.state.expanduser() if args.state else default_folder(os.environ, full_namespace(args.namespace))
    with read_store(folder) as records:
        EXPORTS[args.table](records, sys.stdout)
    return 0
