"""Orders and inventory from a table."""

import csv
from datetime import datetime
from pathlib import Path

from rmfs_ros.files.text import MEGABYTE, decode, read_bytes
from rmfs_ros.settings.input import InputSettings
from rmfs_ros.warehouse.orders import Inventory, Order, OrderLine


def _rows(path: Path, options: InputSettings) -> csv.DictReader:
    return csv.DictReader(decode(read_bytes(path, 200 * MEGABYTE), str(path), options.encoding).split("\n"))


def read_orders(path: Path, options: InputSettings) -> tuple[Order, ...]:
    lines: dict[str, list[OrderLine]] = {}
    placed: dict[str, float] = {}
    for row in _rows(path, options):
        lines.setdefault(row["order_id"], []).append(OrderLine(row["sku"], int(row["quantity"])))
        time = row.get("placed_at") or "0"
        placed.setdefault(row["order_id"], datetime.fromisoformat(time).timestamp() if "-" in time else float(time))
    start = min(placed.values(), default=0)
    return tuple(Order(name, tuple(lines[name]), placed[name] - start) for name in lines)


def read_inventory(path: Path, options: InputSettings) -> Inventory:
    inventory: Inventory = {}
    for row in _rows(path, options):
        inventory.setdefault(row["pod_id"], {})[row["sku"]] = int(row["quantity"])
    return inventory
