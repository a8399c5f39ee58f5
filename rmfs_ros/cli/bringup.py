"""The executable that the launch file starts: `rmfs up`, with its arguments as launch and ROS write them."""

import argparse
import sys
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from rmfs_ros.bringup.watchdog import follow_launcher
from rmfs_ros.cli.main import guarded
from rmfs_ros.errors import InputError

if TYPE_CHECKING:
    from rmfs_ros.bringup.launching import Request

_SECONDS_TO_LEAVE = 30.0


def read_request(words: Sequence[str]) -> "Request":
    """Launch arguments as NAME:=VALUE, then `--ros-args` with the namespace and what an including file has set."""
    from rmfs_ros.bringup.launching import Request
    from rmfs_ros.bringup.parameters import KINDS, parse
    from rmfs_ros.files.validation import suggestion

    at = words.index("--ros-args") if "--ros-args" in words else len(words)
    parser = argparse.ArgumentParser(prog="bringup", add_help=False, allow_abbrev=False)
    parser.add_argument("--ros-args", action="store_true")
    parser.add_argument("--params-file", action="append", default=[])
    parser.add_argument("-p", "--param", action="append", default=[])
    parser.add_argument("-r", "--remap", action="append", default=[])
    args, others = parser.parse_known_args(words[at:])
    texts, for_all, remaps = _pairs(words[:at]), _pairs(args.param), _pairs(args.remap)
    files = [*args.params_file, *filter(None, [texts.pop("params_file", "")])]
    nodes, rviz = texts.pop("nodes", ""), texts.pop("rviz", "")
    namespace = remaps.pop("__ns", texts.pop("namespace", ""))
    for name in texts.keys() - KINDS.keys():
        raise InputError(f"there is no launch argument {name!r}{suggestion(name, KINDS)}")
    texts = {name: text for name, text in (for_all | texts).items() if name in KINDS and text}
    request = Request({name: parse(name, text, KINDS[name]) for name, text in texts.items()}, nodes, namespace, files)
    rules = [word for rule in remaps.items() for word in ("-r", ":=".join(rule))]
    return replace(request, ros_arguments=[*rules, *others], rviz=parse("rviz", rviz, bool) if rviz else None)


def _pairs(words: Sequence[str]) -> dict[str, str]:
    return {name: value for name, _, value in (word.partition(":=") for word in words)}


def main() -> int:
    follow_launcher(_SECONDS_TO_LEAVE)

    def run() -> int:
        from rmfs_ros.cli.up import bring_up

        return bring_up(read_request(sys.argv[1:]))

    return guarded(run)
