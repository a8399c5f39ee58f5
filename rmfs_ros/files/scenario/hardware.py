"""The start of a run with real robots, in which nothing is invented."""

from pathlib import Path

from rmfs_ros.errors import InputError, listed
from rmfs_ros.files.scenario.goods import read_goods
from rmfs_ros.files.text import bundled_for
from rmfs_ros.messages.robots import NOWHERE
from rmfs_ros.settings import Settings
from rmfs_ros.warehouse.layout import Layout
from rmfs_ros.warehouse.robots import Robot
from rmfs_ros.warehouse.scenario import Scenario

_NAMES_SHOWN = 10


def hardware_scenario(settings: Settings, layout: Layout, fleet: tuple[Robot, ...]) -> Scenario:
    """Orders, stock and pods are only those that files give, and nothing is placed by the seed."""
    _refuse_bundled_files(settings)
    real = f"{settings.fleet} has real robots"
    made_up = {
        "disturb": settings.disturb,
        "arrivals.per_hour": settings.arrivals.per_hour,
        "replenishment.reorder_point": settings.replenishment.reorder_point,
    }
    if key := next((key for key, value in made_up.items() if value), None):
        raise InputError(f"{key}: {real}, and this is for simulations")
    if settings.orders and not settings.inventory:
        raise InputError(f"{real}, so no stock is made up for the orders: name it with --inventory")
    if unplaced := [robot.name for robot in fleet if robot.simulated and robot.waypoint == NOWHERE]:
        raise InputError(f"{real}, so say with `at` where these simulated ones start: {listed(unplaced, _NAMES_SHOWN)}")
    goods = read_goods(settings, layout)
    stock = goods.stock or {}
    if unplaced := [pod for pod in stock if pod not in layout.pods]:
        raise InputError(
            f"{settings.inventory}: with real robots, the map must say under `pods: at:` where each pod stands, "
            f"and {settings.map} does not place {listed(unplaced, _NAMES_SHOWN)}"
        )
    inventory = {pod: dict(stock.get(pod, {})) for pod in layout.pods}
    return goods.completing(Scenario(settings, layout, goods.orders.orders, inventory, dict(layout.pods), fleet))


def _refuse_bundled_files(settings: Settings) -> None:
    """A map's bare name, such as `small`, stays open to trials with stand-in bases: it is no file that went missing."""
    names = (settings.orders, settings.inventory, settings.deliveries, settings.replenishment.history, settings.fleet)
    files = [(name, "config") for name in names if name]
    if settings.map and Path(settings.map).suffix:
        files.append((settings.map, "maps"))
    for name, folder in files:
        if bundled_for(name, folder):
            raise InputError(f"{name}: there is no such file here, and with real robots no bundled one stands in")
