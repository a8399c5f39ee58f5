"""Puts a run's start together from its files, its settings and its seed."""

import math
import random
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count, islice

from rmfs_ros.bundled import bundled_path
from rmfs_ros.errors import InputError
from rmfs_ros.files.maps.loader import read_map
from rmfs_ros.files.maps.rawsim import ITEMS_PER_ORDER
from rmfs_ros.files.maps.yaml_map import with_settings
from rmfs_ros.files.scenario.fleet import FleetFile
from rmfs_ros.files.scenario.goods import read_goods
from rmfs_ros.files.scenario.hardware import hardware_scenario
from rmfs_ros.files.tables.orders import read_orders
from rmfs_ros.generate.instances import AMPLE_STOCK, draw_orders, spread_stock
from rmfs_ros.messages.robots import NOWHERE
from rmfs_ros.replenishment.first_stock import first_stock
from rmfs_ros.settings import Settings
from rmfs_ros.warehouse.layout import Layout, Station
from rmfs_ros.warehouse.orders import Inventory, Order
from rmfs_ros.warehouse.robots import Robot, RobotLimits
from rmfs_ros.warehouse.scenario import Scenario


def load_scenario(settings: Settings, real: bool = False) -> Scenario:
    """Unless `real`, the robots of a fleet file and their pickers are simulated, whatever drives them on the floor."""
    layout, fleet = load_floor(settings, real)
    refuse_faults(settings, faults_in(layout))
    if fleet and not all(robot.simulated for robot in fleet):
        return hardware_scenario(settings, layout, fleet)
    if fleet and not real:
        stations = settings.stations.model_copy(update={"pickers": "simulated"})
        settings = settings.model_copy(update={"stations": stations})
    goods = read_goods(settings, layout)
    orders = goods.orders.orders if settings.orders else _default_orders(settings)
    return goods.completing(build_scenario(settings, layout, orders, goods.stock, fleet, goods.history))


def _default_orders(settings: Settings) -> Sequence[Order]:
    arrivals = settings.arrivals
    if arrivals.per_hour:
        return draw_orders(
            math.ceil(arrivals.per_hour * arrivals.hours), arrivals.skus, settings.seed, arrivals.per_hour
        )
    return read_orders(bundled_path("config/orders.csv"))


def load_floor(settings: Settings, real: bool = False) -> tuple[Layout, tuple[Robot, ...]]:
    """The layout and the robots of the fleet file, if there is one. They replace the map's."""
    layout = load_layout(settings)
    if not settings.fleet:
        return layout, ()
    if settings.robots:
        raise InputError(f"robots: {settings.fleet} lists the robots, so their number cannot be set as well")
    fleet = FleetFile(settings, real, layout).robots()
    placed = tuple(robot for robot in fleet if robot.waypoint != NOWHERE)
    return replace(layout, robots=placed, robot_count=len(fleet), robot_limits=_envelope(fleet)), fleet


def load_layout(settings: Settings) -> Layout:
    """The map, with what the settings say of stations and robots."""
    layout = read_map(settings.map or bundled_path("maps/paper.yaml"), settings.input.encoding)
    put = settings.replenishment.put_time
    return replace(
        layout,
        replenishment_stations=tuple(
            replace(each, pick_time=put, handling_time=put) for each in layout.replenishment_stations
        ),
        stations=tuple(_configured(station, settings) for station in layout.stations),
        robots=tuple(replace(robot, limits=with_settings(robot.limits, settings.robot)) for robot in layout.robots),
        robot_count=settings.robots or layout.robot_count,
        robot_limits=with_settings(layout.robot_limits, settings.robot),
    )


def faults_in(layout: Layout) -> Sequence[tuple[str, tuple[int, ...]]]:
    """What keeps the map's fleet from working on it: each cause, with its waypoints."""
    from rmfs_ros.roads.faults import find_faults  # loads numba, which reading orders can do without

    return find_faults(layout, layout.robot_count)


def refuse_faults(settings: Settings, faults: Sequence[tuple[str, object]]) -> None:
    if faults:
        causes = "".join(f"\n  {number}. {cause}" for number, (cause, _) in enumerate(faults, 1))
        raise InputError(f"{settings.map or 'paper'}: the map has faults, which `rmfs check --map` draws:{causes}")


def build_scenario(
    settings: Settings,
    layout: Layout,
    orders: Sequence[Order],
    stock: Inventory | None,
    fleet: Sequence[Robot] = (),
    history: Sequence[Order] = (),
) -> Scenario:
    """Places pods and robots by the seed. Without `stock`, the orders' SKUs are spread over the pods."""
    pods = _place_pods(layout, list(stock or ()), settings)
    if stock is None and settings.replenishment.enabled:
        stock = first_stock(orders, history, list(pods), settings)
    elif stock is None:
        stock = _ample_stock(orders, list(pods), settings)
    inventory = {pod: dict(stock.get(pod, {})) for pod in pods}
    robots = _place_robots(layout, pods, settings, fleet)
    return Scenario(settings, layout, tuple(orders), inventory, pods, robots, history=tuple(history))


def _envelope(fleet: Sequence[Robot]) -> RobotLimits:
    """As large and as quick as any robot: clearances must suit the largest, and no estimate of a trip be too long."""
    limits = [robot.limits for robot in fleet]
    return RobotLimits(
        radius=max(each.radius for each in limits),
        max_speed=max(each.max_speed for each in limits),
        acceleration=max(each.acceleration for each in limits),
        full_turn_time=min(each.full_turn_time for each in limits),
        lift_time=min(each.lift_time for each in limits),
    )


def _configured(station: Station, settings: Settings) -> Station:
    if settings.stations.capacity_unit == "orders":  # a map counts items
        station = replace(station, capacity=max(1, math.floor(station.capacity / ITEMS_PER_ORDER)))
    return with_settings(station, settings.stations)


def _place_pods(layout: Layout, stocked: list[str], settings: Settings) -> dict[str, int]:
    rng = random.Random(f"pods {settings.seed}")
    pods = dict(layout.pods)
    homeless = [pod for pod in stocked if pod not in pods]
    if all(pod.isdigit() for pod in pods):
        # The map only numbers its pods, so the inventory's names go to those that it does not mention.
        named = set(stocked)
        anonymous = [pod for pod in pods if pod not in named]
        for number in rng.sample(anonymous, min(len(anonymous), len(homeless))):
            pods[homeless.pop()] = pods.pop(number)
    homeless += islice(_free_names("p", [*pods, *homeless]), max(0, layout.pod_count - len(pods) - len(homeless)))
    free = sorted(set(layout.places) - set(pods.values()))
    if len(homeless) > len(free):
        raise InputError(
            f"{settings.inventory}: {len(pods) + len(homeless)} pods, with those that the map names, "
            f"do not fit on the {len(layout.places)} storage places of map {layout.name}"
        )
    return pods | dict(zip(homeless, rng.sample(free, len(homeless)), strict=True))


def _ample_stock(orders: Sequence[Order], pods: list[str], settings: Settings) -> Inventory:
    demand: Counter[str] = Counter()
    for order in orders:
        for sku, quantity in order.lines:
            demand[sku] += quantity
    if not pods:
        raise InputError(f"{settings.map}: there are no pods to hold the stock; give `pods` a count")
    units = {sku: max(AMPLE_STOCK, demand[sku]) for sku in sorted(demand)}
    return spread_stock(units, pods, max(settings.stock.skus_per_pod, math.ceil(len(units) / len(pods))), settings.seed)


def _place_robots(
    layout: Layout, pods: Mapping[str, int], settings: Settings, fleet: Sequence[Robot]
) -> tuple[Robot, ...]:
    rng = random.Random(f"robots {settings.seed}")
    size = settings.robots or layout.robot_count
    own = layout.robots[:size]
    taken = {robot.waypoint for robot in own}
    under_pods = sorted(set(pods.values()) - taken)
    in_the_open = sorted(set(layout.places) - set(pods.values()) - taken)
    spots = rng.sample(under_pods, len(under_pods)) + rng.sample(in_the_open, len(in_the_open))
    if size - len(own) > len(spots):
        raise InputError(f"map {layout.name} has room to start {len(own) + len(spots)} robots, not {size}")
    if fleet:
        free = iter(spots)
        return tuple(replace(robot, waypoint=next(free)) if robot.waypoint == NOWHERE else robot for robot in fleet)
    names = _free_names("r", (robot.name for robot in own))
    return own + tuple(Robot(next(names), spot, 0.0, layout.robot_limits) for spot in spots[: size - len(own)])


def _free_names(prefix: str, taken: Iterable[str]) -> Iterator[str]:
    used = set(taken)
    return (name for number in count(1) if (name := f"{prefix}{number}") not in used)
