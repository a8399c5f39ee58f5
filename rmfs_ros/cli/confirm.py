"""`rmfs confirm`."""

import argparse
import time
from functools import partial
from typing import TYPE_CHECKING

from rmfs_ros.cli.operating import add_timeout, conclude, count, name, operate
from rmfs_ros.messages.operations import ConfirmPick
from rmfs_ros.messages.orders import Pick, StationWork
from rmfs_ros.messages.replies import Code, Reply
from rmfs_ros.messages.stations import StationState

if TYPE_CHECKING:
    from rmfs_ros.ros.command_client import CommandClient

_ROUND = 2.5  # seconds in which every station repeats its state


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("station", type=name, metavar="STATION")
    parser.add_argument(
        "--quantity", type=count, metavar="N", help="Units taken or put, if there were too few. Default: all."
    )
    parser.add_argument(
        "--pick", type=count, metavar="ID", help="The pick meant, so that a repeat is harmless. Default: that at hand."
    )
    add_timeout(parser)


def run(args: argparse.Namespace) -> int:
    return operate(args, partial(_confirm, args))


def _confirm(args: argparse.Namespace, client: "CommandClient") -> int:
    station = args.station
    states, work = client.latest(StationState), client.latest(StationWork)
    client.wait_for(lambda: states and work, "/rmfs/station_state and /rmfs/station_work")
    patience = time.monotonic() + _ROUND

    def wanted() -> int:
        return args.pick if args.pick is not None else states[station].pick_id if station in states else 0

    def pick() -> Pick | None:
        return next((pick for pick in work[station].picks if pick.pick_id == wanted()), None)

    client.wait_for(lambda: (station in work and pick()) or time.monotonic() > patience, f"station {station}")
    if station not in work:
        return conclude(Reply(Code.NOT_FOUND, f"there is no station {station!r}, only {', '.join(work)}"), "")
    if (found := pick()) is None and args.pick is None:
        return conclude(Reply(Code.CONFLICT, f"{station} has no pick or put at hand"), "")
    if found is None:
        # The station knows whether it is done or unknown. No quantity is guessed: should it be open, -1 is refused.
        return conclude(client.ask(ConfirmPick(station, args.pick, -1)), "")
    quantity = found.quantity if args.quantity is None else args.quantity
    units = f"{found.pick_id}: {quantity} of {found.quantity} {found.sku}"
    if found.tote:
        done = f"pick {units} from {found.pod} for {found.order_id}"
    else:  # at a replenishment station
        done = f"put {units} into {found.pod} from {found.order_id}"
    return conclude(client.ask(ConfirmPick(station, found.pick_id, quantity)), done)
