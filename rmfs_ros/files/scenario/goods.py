"""The orders, stock and deliveries that a run's settings name."""

from typing import NamedTuple

from rmfs_ros.errors import InputError
from rmfs_ros.files.tables.orders import OrderFile, read_deliveries, read_inventory, read_order_file, read_orders
from rmfs_ros.files.text import find_file
from rmfs_ros.settings import Settings
from rmfs_ros.warehouse.layout import Layout
from rmfs_ros.warehouse.orders import Inventory, Order


class Goods(NamedTuple):
    """None where no file is named."""

    orders: tuple[Order, ...] | None
    stock: Inventory | None
    deliveries: tuple[Order, ...]
    history: tuple[Order, ...]


def read_goods(settings: Settings, layout: Layout) -> Goods:
    replenishment, options = settings.replenishment, settings.input
    if replenishment.enabled and not layout.replenishment_stations:
        raise InputError(f"replenishment.enabled: map {layout.name} has no replenishment station")
    if settings.battery.enabled and not layout.chargers:
        raise InputError(f"battery.enabled: map {layout.name} has no chargers")
    if settings.deliveries and not replenishment.enabled:
        raise InputError(f"{settings.deliveries}: deliveries need `replenishment: {{enabled: true}}` in the config")
    orders = read_order_file(find_file(settings.orders, "config"), options) if settings.orders else OrderFile()
    deliveries = OrderFile()
    if settings.deliveries:
        deliveries = read_deliveries(find_file(settings.deliveries, "config"), options, orders.clock)
    past = options.model_copy(update={"rows": "all"})
    return Goods(
        orders.orders if settings.orders else None,
        read_inventory(find_file(settings.inventory, "config"), options) if settings.inventory else None,
        deliveries.orders,
        read_orders(find_file(replenishment.history, "config"), past) if replenishment.history else (),
    )
