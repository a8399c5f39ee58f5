"""The start of a run with real robots, in which nothing is invented."""

from collections.abc import Sequence

from rmfs_ros.errors import InputError
from rmfs_ros.files.orders import read_inventory, read_orders
from rmfs_ros.files.text import find_file
from rmfs_ros.messages.robots import NOWHERE
from rmfs_ros.settings import Settings
from rmfs_ros.warehouse.layout import Layout
from rmfs_ros.warehouse.robots import Robot
from rmfs_ros.warehouse.scenario import Scenario

_NAMES_SHOWN = 10


def hardware_scenario(settings: Settings, layout: Layout, fleet: tuple[Robot, ...]) -> Scenario:
    """Orders, stock and pods are only those that files give, and nothing is placed by the seed."""
    real = f"{settings.fleet} has real robots"
    if settings.disturb:
        raise InputError(f"disturb: {real}, and this is for simulations")
    if settings.orders and not settings.inventory:
        raise InputError(f"{real}, so no stock is made up for the orders: name it with --inventory")
    if unplaced := [robot.name for robot in fleet if robot.simulated and robot.waypoint == NOWHERE]:
        raise InputError(f"{real}, so say with `at` where these simulated ones start: {_listed(unplaced)}")
    orders = read_orders(find_file(settings.orders, "config"), settings.input) if settings.orders else ()
    stock = read_inventory(find_file(settings.inventory, "config"), settings.input) if settings.inventory else {}
    if unplaced := [pod for pod in stock if pod not in layout.pods]:
        raise InputError(
            f"{settings.inventory}: with real robots, the map must say under `pods: at:` where each pod stands, "
            f"and {settings.map} does not place {_listed(unplaced)}"
        )
    inventory = {pod: dict(stock.get(pod, {})) for pod in layout.pods}
    return Scenario(settings, layout, tuple(orders), inventory, dict(layout.pods), fleet)


def _listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - _NAMES_SHOWN} more" if len(names) > _NAMES_SHOWN else ""
    return ", ".join(names[:_NAMES_SHOWN]) + more
