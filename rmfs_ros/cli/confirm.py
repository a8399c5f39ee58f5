"""`rmfs confirm`."""

import argparse
import time
from functools import partial
from typing import TYPE_CHECKING

from rmfs_ros.cli.operating import add_timeout, conclude, count, name, operate
from rmfs_ros.messages.operations import ConfirmPick
from rmfs_ros.messages.orders import JobKind, Pick, StationWork
from rmfs_ros.messages.replies import Code, Reply
from rmfs_ros.messages.stations import SHORT_REASONS, StationState

if TYPE_CHECKING:
    from rmfs_ros.ros.command_client import CommandClient

_ROUND = 2.5  # seconds in which every station repeats its state


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("station", type=name, metavar="STATION")
    parser.add_argument(
        "--quantity", type=count, metavar="N", help="Units taken, put or counted. Default: all that were asked for."
    )
    parser.add_argument("--reason", choices=SHORT_REASONS, help="Why there were too few. Default: missing.")
    parser.add_argument("--bin", type=name, help="Where in the pod a put went.")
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
        desk = states.get(station)
        jobs = (*desk.shown, *desk.unanswered, *work[station].picks) if desk else ()
        return next((pick for pick in jobs if pick.pick_id == wanted()), None)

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
    if found.kind == JobKind.COUNT:
        done = f"count {found.pick_id}: {quantity} {found.sku} in {found.pod}; the book had {found.quantity}"
    elif found.kind == JobKind.PICK:
        done = f"pick {units} from {found.pod} for {found.order_id}"
    else:
        done = f"put {units} into {found.pod} from {found.order_id}"
    answer = ConfirmPick(station, found.pick_id, quantity, "", args.reason or "", args.bin or "")
    return conclude(client.ask(answer), done)
