"""Everything that a run starts from."""

from collections.abc import Mapping
from dataclasses import dataclass

from rmfs_ros.settings import Settings
from rmfs_ros.warehouse.layout import Layout, Station
from rmfs_ros.warehouse.orders import Inventory, Order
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

    @property
    def put_stations(self) -> tuple[Station, ...]:
        return self.layout.replenishment_stations if self.settings.replenishment.enabled else ()

    @property
    def stations_in_use(self) -> tuple[Station, ...]:
        return self.layout.stations + self.put_stations

    def robot_named(self, name: str) -> Robot | None:
        """Where all robots are simulated, any new name makes one more."""
        spare = None if self.hardware else Robot(name, 0, limits=self.layout.robot_limits)
        return next((robot for robot in self.robots if robot.name == name), spare)

    @property
    def hardware(self) -> bool:
        return not all(robot.simulated for robot in self.robots)
