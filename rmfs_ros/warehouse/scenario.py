"""Everything that a run starts from."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from rmfs_ros.settings import Settings
from rmfs_ros.warehouse.calendar import Calendar, FileClock
from rmfs_ros.warehouse.layout import Layout, Station
from rmfs_ros.warehouse.orders import Inventory, Order
from rmfs_ros.warehouse.products import Product
from rmfs_ros.warehouse.robots import Robot


@dataclass(frozen=True, eq=False)
class Scenario:
    """`layout` already has the settings' station and robot values applied. `pods` gives each pod's place."""

    settings: Settings
    layout: Layout
    orders: tuple[Order, ...]
    inventory: Inventory
    pods: Mapping[str, int]
    robots: tuple[Robot, ...]
    deliveries: tuple[Order, ...] = ()
    history: tuple[Order, ...] = ()  # past orders, for the storage rule
    bins: Mapping[tuple[str, str], str] = field(default_factory=dict)  # by pod and SKU
    products: Mapping[str, Product] = field(default_factory=dict)  # by SKU
    calendar: Calendar = field(default_factory=Calendar)
    order_clock: FileClock = field(default_factory=FileClock)
    delivery_clock: FileClock = field(default_factory=FileClock)
    left_out: Mapping[str, bool] = field(default_factory=dict)  # of the orders file: whether each is cancelled

    @property
    def cancelled(self) -> list[str]:
        return [order_id for order_id, cancelled in self.left_out.items() if cancelled]

    @property
    def put_stations(self) -> tuple[Station, ...]:
        replenishment = self.settings.replenishment
        both = tuple(station for station in self.layout.stations if station.name in replenishment.stations)
        return self.layout.replenishment_stations + both if replenishment.enabled else ()

    @property
    def stations_in_use(self) -> tuple[Station, ...]:
        return self.layout.all_stations if self.settings.replenishment.enabled else self.layout.stations

    @property
    def human_pickers(self) -> bool:
        return (self.settings.stations.pickers or ("human" if self.hardware else "")) == "human"

    def robot_named(self, name: str) -> Robot | None:
        """Where all robots are simulated, any new name makes one more."""
        spare = None if self.hardware else Robot(name, 0, limits=self.layout.robot_limits)
        return next((robot for robot in self.robots if robot.name == name), spare)

    @property
    def hardware(self) -> bool:
        return not all(robot.simulated for robot in self.robots)
