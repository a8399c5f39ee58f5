"""`rmfs check`: prints a file as it is understood. Remarks go to standard error, so the output can be saved."""

import argparse
import io
import logging
import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

import yaml

from rmfs_ros.cli.options import add_input_options, settings_from
from rmfs_ros.errors import InputError
from rmfs_ros.files.maps.lif_writer import write_lif
from rmfs_ros.files.maps.writer import format_map
from rmfs_ros.files.maps.yaml_map import with_settings
from rmfs_ros.files.scenario.fleet import read_fleet
from rmfs_ros.files.scenario.goods import load_products
from rmfs_ros.files.scenario.loader import faults_in, load_floor, load_scenario, refuse_faults
from rmfs_ros.files.tables.orders import (
    DELIVERY_COLUMNS,
    read_deliveries,
    read_inventory_and_bins,
    read_order_file,
    write_inventory,
    write_orders,
)
from rmfs_ros.files.tables.products import read_products, write_products
from rmfs_ros.files.text import find_file
from rmfs_ros.settings import Settings
from rmfs_ros.store.journal import check_store
from rmfs_ros.warehouse.calendar import Calendar, zone_or_local
from rmfs_ros.warehouse.layout import Layout
from rmfs_ros.warehouse.orders import Order
from rmfs_ros.warehouse.robots import RobotLimits


def configure(parser: argparse.ArgumentParser) -> None:
    file = parser.add_mutually_exclusive_group()
    file.add_argument("--orders", metavar="F", help="Print these orders as clean CSV.")
    file.add_argument("--inventory", metavar="F", help="Print this inventory as clean CSV.")
    file.add_argument("--deliveries", metavar="F", help="Print these deliveries as clean CSV.")
    file.add_argument("--products", metavar="F", help="Print these products as clean CSV, and name missing pictures.")
    file.add_argument("--state", type=Path, metavar="DIR", help="Read all of this state's store, and name any damage.")
    file.add_argument("--map", metavar="F", help="Print this map as YAML, draw it, and name its faults.")
    parser.add_argument(
        "--fleet", metavar="F", help="Print this fleet with every robot's limits, and check it against the map."
    )
    parser.add_argument(
        "--config", type=Path, metavar="F", help="Settings to read with. Alone: print them all, and try their files."
    )
    parser.add_argument("--robots", type=int, metavar="N", help="Fleet size to check the map for. Default: the map's.")
    parser.add_argument(
        "--picture", type=Path, metavar="F", help="Where to draw the map. Default: NAME-map.png in this folder."
    )
    parser.add_argument("--lif", type=Path, metavar="F", help="Also write the map as LIF, for the makers of vehicles.")
    add_input_options(parser)


def run(args: argparse.Namespace) -> int:
    if args.state:
        check_store(args.state.expanduser(), whole=True)
        _remark(f"{args.state}: the store is sound")
        return 0
    table = args.orders or args.inventory or args.deliveries or args.products
    if not (table or args.map or args.fleet or args.config):
        raise InputError(
            "say what to check: --orders F, --inventory F, --deliveries F, --products F, "
            "--map F, --fleet F, --config F or --state DIR"
        )
    if (args.picture or args.lif) and not args.map:
        raise InputError(f"{'--picture' if args.picture else '--lif'} needs --map")
    if args.fleet and table:
        raise InputError("check one file at a time; --config F alone tries all the files of a run together")
    logging.basicConfig(format="%(message)s")
    logging.getLogger("rmfs_ros.files").setLevel(logging.INFO)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    settings = settings_from(args)
    if args.orders:
        orders, clock, _ = read_order_file(find_file(args.orders, "config"), settings.input)
        write_orders(sys.stdout, orders)
        if clock.doubt:
            _remark(f"{clock.doubt}. It makes no difference to `rmfs simulate`")
        elif clock.kind == "dates":
            _remark(f"Second 0 is {Calendar(clock.start, zone_or_local(settings.input.time_zone)).iso(0)}")
        _remark(_totals(orders, "orders"))
    elif args.deliveries:
        deliveries = read_deliveries(find_file(args.deliveries, "config"), settings.input).orders
        write_orders(sys.stdout, deliveries, DELIVERY_COLUMNS)
        _remark(_totals(deliveries, "deliveries"))
    elif args.products:
        write_products(sys.stdout, read_products(find_file(args.products, "config"), settings.input))
        for sku, product in load_products(settings).items():
            if product.image and not (product.pictured_on_web or Path(product.image).is_file()):
                _remark(f"The picture of {sku!r} is missing: {product.image}")
    elif args.inventory:
        inventory, bins = read_inventory_and_bins(find_file(args.inventory, "config"), settings.input)
        write_inventory(sys.stdout, inventory, bins)
        units, skus = sum(sum(stock.values()) for stock in inventory.values()), len(set().union(*inventory.values()))
        _remark(f"{len(inventory)} pods, {units} units, {skus} SKUs")
    elif args.fleet and not (args.picture or args.lif):
        _check_fleet(settings)
    elif args.map:
        _check_map(settings, args.picture or Path(f"{Path(args.map).stem}-map.png"), args.lif)
    else:
        load_scenario(settings, real=True)
        print(yaml.safe_dump(settings.model_dump(mode="json"), sort_keys=False, allow_unicode=True), end="")
    return 0


def _totals(orders: Sequence[Order], kind: str) -> str:
    lines = [line for order in orders for line in order.lines]
    units, skus = sum(line.quantity for line in lines), len({line.sku for line in lines})
    return f"{len(orders)} {kind}, {len(lines)} lines, {units} units, {skus} SKUs"


def _check_fleet(settings: Settings) -> None:
    """With no map named, waypoints cannot be looked up, so only the file itself is checked."""
    fleet = read_fleet(find_file(str(settings.fleet), "config"), settings.input.encoding)
    understood = fleet.model_dump(mode="json", exclude_none=True)
    if fleet.mqtt and "interface" not in fleet.mqtt.model_fields_set:  # its default depends on a vehicle's version
        del understood["mqtt"]["interface"]
    limits = dict.fromkeys(fleet.robots, with_settings(RobotLimits(), settings.robot))
    if settings.map:
        layout, robots = load_floor(settings, real=True)
        refuse_faults(settings, faults_in(layout))
        limits = {robot.name: robot.limits for robot in robots}
    for name, entry in fleet.robots.items():
        given = understood["robots"][name]
        if "heading" not in entry.model_fields_set:  # the map may have one
            del given["heading"]
        understood["robots"][name] = {"driver": entry.driver, **asdict(limits[name]), **given}
    print(yaml.safe_dump(understood, sort_keys=False, allow_unicode=True), end="")
    drivers = Counter(entry.driver for entry in fleet.robots.values())
    _remark(f"{len(fleet.robots)} robots: " + ", ".join(f"{count} {driver}" for driver, count in drivers.items()))
    _remark("No faults." if settings.map else "Add --map F to check their starts and sizes against the floor.")


def _check_map(settings: Settings, picture: Path, lif: Path | None) -> None:
    from rmfs_ros.files.maps.picture import draw_map  # matplotlib is slow to load
    from rmfs_ros.roads.obstacles import image_warnings

    layout, _ = load_floor(settings)
    faults = faults_in(layout)
    draw_map(layout, faults, picture)
    print(format_map(layout), end="")
    _remark(
        f"{len(layout.names)} waypoints, {len(layout.lanes)} lanes, {len(layout.places)} storage places, "
        f"{layout.pod_count} pods, {len(layout.stations)} picking and {len(layout.replenishment_stations)} "
        f"replenishment stations, {len(layout.chargers)} chargers, {layout.robot_count} robots\nPicture: {picture}"
    )
    for warning in image_warnings(layout):
        _remark(f"Warning: {warning}")
    refuse_faults(settings, faults)
    if lif:
        _write_lif(settings, layout, lif)
    _remark("No faults.")


def _write_lif(settings: Settings, layout: Layout, path: Path) -> None:
    fleet = read_fleet(find_file(settings.fleet, "config"), settings.input.encoding) if settings.fleet else None
    write_lif(layout, fleet, path)
    _remark(f"LIF: {path}")


def _remark(text: str) -> None:
    sys.stdout.flush()
    print(text, file=sys.stderr)
