"""The `rmfs` command."""

import argparse
import importlib
import os
import sys
from collections.abc import Callable, Sequence

from rmfs_ros import __version__
from rmfs_ros.errors import InputError

COMMANDS = {
    "up": "run the ROS 2 nodes as separate processes",
    "simulate": "run a warehouse in one process, as fast as it goes; needs no ROS",
    "compare": "simulate several settings or rules on the same seeds, with a page of plots",
    "size": "find the fewest robots, or stations, that reach a target",
    "view": "play a trace in the browser, with a heat map of congestion; needs no ROS",
    "solve": "solve one period's assignment for each snapshot in a file",
    "check": "read a file and print it as understood, or say what is wrong",
    "export": "print the stored picks, orders or inventory as CSV, while running too",
    "generate": "make an instance or a layout",
    "experiment": "rerun the paper's study, with tables and plots",
    "try-robot": "drive one real robot through a move, a turn and a lift, and say what is wrong",
    "status": "show the robots and stations of the running warehouse",
    "stop": "make a robot or the fleet brake and stand; this is no certified safety stop",
    "resume": "let a stopped robot or the fleet go on",
    "robot": "add, remove or place a robot, or take it out of service",
    "pod": "put a moved pod back on the map",
    "station": "take a station out of service, or back in",
    "lane": "close or reopen a lane",
    "zone": "close or reopen an area, and say when it is clear of robots",
    "confirm": "confirm the pick at hand at a station",
}


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    parser = argparse.ArgumentParser(prog="rmfs", description="A fleet controller for pod-carrying robots.")
    parser.add_argument("--version", action="version", version=f"rmfs_ros {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        # Only the chosen command is imported: solvers and plots take seconds to load.
        if words[:1] == [name]:
            module = importlib.import_module(f"rmfs_ros.cli.{name.replace('-', '_')}")
            module.configure(command)
            command.set_defaults(run=module.run)
    args = parser.parse_args(words)
    return guarded(lambda: args.run(args))


def guarded(command: Callable[[], int]) -> int:
    """Its exit status. What the user can mend is one line, with no traceback."""
    try:
        return int(command())
    except InputError as error:
        print(f"rmfs: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        print(f"rmfs: {error.filename or 'error'}: {error.strerror or error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
