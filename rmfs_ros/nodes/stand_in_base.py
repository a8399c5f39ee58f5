"""Stands in for differential-drive bases with a lift. It knows velocity commands, and nothing of the warehouse."""

import argparse
import math
import os
import signal
import sys
import time
from typing import get_args

from rmfs_ros.drivers.base.geometry import Pose
from rmfs_ros.drivers.base.stand_in import Build, StandIn
from rmfs_ros.errors import InputError
from rmfs_ros.ros.process import require_ros
from rmfs_ros.ros.startup import starting_ros
from rmfs_ros.settings.base_driver import LiftKind, is_ros_name

_PERIOD = 0.03  # seconds between poses
_OPTIONS = {
    "latency": "seconds from a command until the motors get it",
    "noise": "standard deviation of the localised pose, in m and rad",
    "slip": "greatest share of its travel that a wheel loses",
    "watchdog": "seconds without a command until it brakes",
    "correction": "metres by which its localiser goes wrong now and then, and comes right again",
    "hold_every": "mean seconds between the times that a collision monitor holds it; 0: never",
    "lift_time": "seconds of a stroke",
    "lift_failures": "so many strokes up end in a fault",
    "battery": "its charge at the start, 0 to 1",
    "charge_time": "seconds from empty to full",
}


def _numbers(text: str) -> list[float]:
    try:
        return [float(part) for part in text.split(",")] if text else []
    except ValueError:
        return [math.nan]


def _pad(text: str) -> tuple[float, float]:
    numbers = _numbers(text)
    if len(numbers) != 2 or not all(map(math.isfinite, numbers)):
        raise argparse.ArgumentTypeError(f"{text!r} is not a point, such as 2.5,0")
    return numbers[0], numbers[1]


def _base(text: str) -> tuple[str, Pose]:
    name, _, place = text.partition("=")
    numbers = _numbers(place)
    if not is_ros_name(name) or len(numbers) not in (0, 2, 3) or not all(map(math.isfinite, numbers)):
        raise argparse.ArgumentTypeError(f"{text!r} is not a ROS name with a pose, such as r1=2.5,0,1.57")
    return name, Pose(*numbers)


def _parse(words: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="stand_in_base", description=__doc__)
    parser.add_argument("bases", nargs="+", type=_base, metavar="NAME[=X,Y[,HEADING]]")
    parser.add_argument("--cmd-vel-type", choices=["Twist", "TwistStamped"], default="Twist")
    parser.add_argument("--pose-type", choices=["PoseStamped", "PoseWithCovarianceStamped"], default="PoseStamped")
    parser.add_argument("--lift", choices=get_args(LiftKind), default="SetLift")
    parser.add_argument("--clock-offset", type=float, default=0.0, metavar="S", help="seconds that its clock is ahead")
    parser.add_argument("--pad", type=_pad, action="append", default=[], metavar="X,Y", help="it charges here")
    parser.add_argument("--seed", type=int, default=0)
    for name, meaning in _OPTIONS.items():
        default, flag = getattr(Build, name), "--" + name.replace("_", "-")
        parser.add_argument(flag, type=type(default), default=default, metavar="N", help=f"{meaning} ({default})")
    args = parser.parse_args(words)
    for name in _OPTIONS:
        if not 0 <= getattr(args, name) < (1 if name == "slip" else math.inf):
            parser.error(f"--{name.replace('_', '-')}: {getattr(args, name)} is out of range")
    if args.battery > 1 or not args.charge_time:
        parser.error("--battery is 1 at most, and --charge-time more than 0")
    if not abs(args.clock_offset) < 1e8:
        parser.error(f"--clock-offset: {args.clock_offset} is out of range")
    if len(dict(args.bases)) < len(args.bases):
        parser.error("two bases have the same name")
    return args


def main() -> int:
    words = sys.argv[1:]
    args = _parse(words[: words.index("--ros-args")] if "--ros-args" in words else words)
    signals: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda number, _: signals.append(number))
    try:
        require_ros()
    except InputError as error:
        print(f"stand_in_base: {error}", file=sys.stderr)
        return 2
    import rclpy
    from rclpy.signals import SignalHandlerOptions

    from rmfs_ros.ros.base.stand_in_interface import StandInInterface, Wiring
    from rmfs_ros.ros.executor import Executor

    # Its poses must not reach the driver of a real robot of the same name.
    os.environ.setdefault("ROS_AUTOMATIC_DISCOVERY_RANGE", "LOCALHOST")
    with starting_ros():
        rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
        node = rclpy.create_node("stand_in_base", start_parameter_services=False)
    build, due = Build(pads=tuple(args.pad), **{name: getattr(args, name) for name in _OPTIONS}), time.monotonic()
    wiring = Wiring(args.cmd_vel_type, args.pose_type, args.lift, args.clock_offset)
    bases = [
        StandInInterface(node, name, StandIn(pose, build, f"{args.seed} {name}", due), wiring)
        for name, pose in args.bases
    ]
    executor = Executor(node)
    while not signals:
        executor.turn(due - time.monotonic())
        now, unix_time = time.monotonic(), time.time()
        if now >= due:
            due = now + _PERIOD
            for base in bases:
                base.publish(now, unix_time)
    executor.close()
    node.destroy_node()
    rclpy.try_shutdown()
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
