"""`rmfs size`."""

import argparse
import math
import sys
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from rmfs_ros.batch.runner import RunError
from rmfs_ros.cli.batch import workers
from rmfs_ros.cli.whatif import add_whatif_options, setup_from, trials_from
from rmfs_ros.errors import InputError
from rmfs_ros.files.maps.writer import format_map
from rmfs_ros.files.scenario.goods import read_goods
from rmfs_ros.generate.blocks import block_layout
from rmfs_ros.generate.sizing import plan_for_stock
from rmfs_ros.settings import Settings
from rmfs_ros.whatif.page import PAGE
from rmfs_ros.whatif.size import Sizer
from rmfs_ros.whatif.size_page import OUTPUTS, answer, write_sizing


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--orders-per-hour", type=float, metavar="X", help="Target: at least this many.")
    add("--on-time", type=float, metavar="PERCENT", help="Target: this share of orders is done by its due time.")
    add("--generate-floors", action="store_true", help="Find the fewest stations too, on floors made for the stock.")
    add("--max-robots", type=int, metavar="N", help="Try no more. --robots is the first try.")
    add_whatif_options(parser, "out/size", seeds=1)


def run(args: argparse.Namespace) -> int:
    target, setup = _target(args), setup_from(args)
    settings = setup.settings
    if args.max_robots is not None and args.max_robots < 1:
        raise InputError(f"--max-robots must be 1 or more, not {args.max_robots}")
    if settings.fleet:
        raise InputError(f"{settings.fleet} fixes the number of robots; give their limits as `robot` settings instead")
    if args.generate_floors and (settings.map or settings.battery.enabled):
        raise InputError("--generate-floors makes its own maps, which have no chargers; leave out `map` and `battery`")
    map_with = cache(partial(_write_floor, args.out, settings))
    with workers(args):
        trials = trials_from(args, settings.seed, OUTPUTS)
        for stale in ("size.json", PAGE):  # an earlier answer must not pass for this one
            (args.out / stale).unlink(missing_ok=True)
        sizer = Sizer(setup, target, trials, args.max_robots)
        try:
            sizing = sizer.on_generated_floors(map_with) if args.generate_floors else sizer.on_own_floor()
        except RunError:
            print("rmfs: the first run failed, so there is nothing to search from", file=sys.stderr)
            return 1
    floor = (map_with(sizing.answer.stations) if sizing.answer else "") if args.generate_floors else None
    write_sizing(args.out, sizing, setup, trials.seeds, floor)
    print(
        *answer(sizing, args.generate_floors), f"The page is {args.out / PAGE}, and size.json is beside it.", sep="\n"
    )
    return 0 if sizing.answer else 1


def _target(args: argparse.Namespace) -> dict[str, float]:
    target = {}
    if args.orders_per_hour is not None:
        if not 0 < args.orders_per_hour < math.inf:
            raise InputError(f"--orders-per-hour must be above 0, not {args.orders_per_hour:g}")
        target["orders_per_hour"] = args.orders_per_hour
    if args.on_time is not None:
        if not 1 < args.on_time <= 100:
            raise InputError(f"--on-time is a percentage above 1 and up to 100, such as 95; not {args.on_time:g}")
        target["on_time"] = args.on_time / 100
    if not target:
        raise InputError("give a target: --orders-per-hour X, --on-time PERCENT, or both")
    return target


def _write_floor(folder: Path, settings: Settings, stations: int) -> str:
    """Has places for the inventory's pods, or for pods enough to hold the ordered SKUs."""
    put_stations = math.ceil(stations / 2) if settings.replenishment.enabled else 0
    goods = read_goods(settings, block_layout(plan_for_stock(0, 1, put_stations)))
    skus = {line.sku for order in goods.orders.orders for line in order.lines}
    pods = len(goods.stock) if goods.stock else math.ceil(len(skus) / settings.stock.skus_per_pod)
    path = folder / f"floor-{stations}.yaml"
    plan = replace(plan_for_stock(pods, stations, put_stations), name=path.stem)
    path.write_text(format_map(block_layout(plan)), encoding="utf-8")
    return str(path.absolute())
