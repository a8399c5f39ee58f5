"""`rmfs try-robot`: drives one robot through a move, a turn and a lift, and says what is wrong."""

import argparse
import sys
import time
from contextlib import AbstractContextManager, closing
from pathlib import Path

from rmfs_ros.cli.options import settings_from
from rmfs_ros.drivers.base.wiring_check import MOVE
from rmfs_ros.drivers.trial import ON_TARGET, Rig, Trial
from rmfs_ros.errors import InputError
from rmfs_ros.files.maps.yaml_map import with_settings
from rmfs_ros.files.scenario.fleet import FleetFile
from rmfs_ros.files.scenario.loader import load_layout
from rmfs_ros.files.validation import suggestion
from rmfs_ros.messages.robots import NOWHERE
from rmfs_ros.ros.process import require_ros
from rmfs_ros.settings.vda5050 import find_profile
from rmfs_ros.warehouse.robots import Robot

_MOVES = {
    "cmd_vel": f"creep 0.3 m forwards and back, turn a little each way, drive {MOVE} m ahead",
    "vda5050": "drive to a neighbouring waypoint",
}
_NOTICE = """\
{name} WILL MOVE. It will {moves},
turn round, drive back, and raise and lower its lift. If it is miswired, it may go another way.
Stand it under a pod, keep {clear} clear, and keep its emergency stop in reach. Ctrl-C brakes it."""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", help="The robot, as the fleet file names it.")
    parser.add_argument("--fleet", metavar="F", help="The fleet file.")
    parser.add_argument("--map", metavar="F", help="The floor; a cmd_vel robot is tried without one.")
    parser.add_argument("--config", type=Path, metavar="F", help="YAML file that names them, with other settings.")
    parser.add_argument("--yes", action="store_true", help="Do not ask before the robot moves.")


def run(args: argparse.Namespace) -> int:
    settings = settings_from(args)
    if not settings.fleet:
        raise InputError("name the fleet file with --fleet, or in --config")
    layout = load_layout(settings)
    file = FleetFile(settings, real=False, layout=layout)
    entry = file.fleet.robots.get(args.name)
    if entry is None:
        raise InputError(f"{file.path} has no robot {args.name!r}{suggestion(args.name, file.fleet.robots)}")
    if entry.driver == "simulated":
        raise InputError(f"{file.path}: {args.name} is simulated, so there is nothing to try")
    if entry.driver == "vda5050" and not settings.map:
        raise InputError(f"{args.name} drives from waypoint to waypoint, so name its map with --map")
    robot = Robot(args.name, NOWHERE, limits=with_settings(layout.robot_limits, entry), simulated=False)
    require_ros()
    from rmfs_ros.ros.ownership_check import OwnershipCheck
    from rmfs_ros.ros.standalone_node import standalone_node

    with standalone_node("try_robot") as (node, executor):
        ownership = OwnershipCheck(node, executor, robot.name)
        ownership.listen()
        clear = "1.5 m all round it" if entry.driver == "cmd_vel" else "the lanes beside it"
        print(_NOTICE.format(name=robot.name, moves=_MOVES[entry.driver], clear=clear), flush=True)
        if not args.yes and not _agreed():
            print("Nothing was moved.")
            return 1
        ownership.glance()
        opening: AbstractContextManager[Rig]
        on_target = ON_TARGET
        if entry.driver == "cmd_vel":
            from rmfs_ros.ros.base.rig import open_base_rig

            opening = open_base_rig(node, executor, robot, entry, ownership.glance)
        else:
            from rmfs_ros.drivers.vda5050.rig import open_rig

            opening = open_rig(robot.name, file.fleet, layout, lambda text: print(f"note  {text}", flush=True))
            on_target = find_profile(entry.profile, file.fleet.profiles).deviation
        with opening as rig:
            passed = _show(Trial(rig, robot, time.time_ns(), ownership.glance, on_target))
    print(f"{robot.name} is ready." if passed else f"{robot.name} is not ready; see docs/connect-your-robot.md.")
    return 0 if passed else 1


def _show(trial: Trial) -> bool:
    passed = True
    with closing(trial.findings()) as findings:
        for finding in findings:
            print(f"{'ok' if finding.ok else 'WRONG':<6}{finding.text}", flush=True)
            passed &= finding.ok
    return passed


def _agreed() -> bool:
    try:
        return input("Go ahead? [y/N] ").strip().lower() in ("y", "yes")
    except EOFError:
        print(file=sys.stderr)
        raise InputError("nobody answered, so nothing was moved; --yes skips the question") from None
