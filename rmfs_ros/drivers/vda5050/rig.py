"""One vehicle and its broker with no warehouse, for `rmfs try-robot`."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager

from rmfs_ros.drivers.trial import Finding, Stop, TrialError
from rmfs_ros.drivers.vda5050.channel import Outside
from rmfs_ros.drivers.vda5050.driver import Vda5050Driver
from rmfs_ros.drivers.vda5050.mqtt import MqttLink
from rmfs_ros.files.maps.yaml_map import with_settings
from rmfs_ros.messages.robots import NOWHERE, Action, Fault, RobotState, Route
from rmfs_ros.settings.fleet import Fleet
from rmfs_ros.settings.vda5050 import VehicleEntry, find_profile
from rmfs_ros.warehouse.layout import Layout
from rmfs_ros.warehouse.robots import Robot

_GLANCE = 0.02


@contextmanager
def open_rig(name: str, fleet: Fleet, layout: Layout) -> Iterator["VehicleRig"]:
    assert fleet.mqtt
    with closing(MqttLink(fleet.mqtt)) as link, closing(VehicleRig(name, fleet, layout, link)) as rig:
        yield rig


class VehicleRig:
    def __init__(self, name: str, fleet: Fleet, layout: Layout, link: MqttLink) -> None:
        entry = fleet.robots[name]
        assert fleet.mqtt and isinstance(entry, VehicleEntry)
        self._layout, self._link, self._profile = layout, link, find_profile(entry.profile, fleet.profiles)
        self._complaints: dict[str, str] = {}
        outside = Outside(link.publish, self._complaints.__setitem__, time.time)
        self._driver = Vda5050Driver(layout, (), lambda report: None, outside)
        robot = Robot(name, NOWHERE, limits=with_settings(layout.robot_limits, entry))
        link.subscribe(self._driver.add(robot, entry, self._profile, fleet.mqtt.interface))
        self._vehicle = self._driver.vehicles[name]
        self._session = 0

    @property
    def state(self) -> RobotState | None:
        return self._vehicle.report(self.now())

    def now(self) -> float:
        return time.monotonic()

    def follow(self, route: Route) -> None:
        self._session = route.session
        self._driver.handlers()[Route](route, self.now())

    def wait(self, seconds: float) -> None:
        self._until(lambda: False, seconds)

    def findings(self) -> Iterator[Finding]:
        status, patience = self._vehicle.status, self._profile.silent_after
        if not self._until(lambda: self._link.connected, patience):
            yield Finding(False, f"broker: {self._complaints.get('no broker', 'it does not answer')}")
            return
        self._complaints.pop("no broker", None)
        yield Finding(True, "broker: connected")
        if not self._until(lambda: status.is_live(self.now()), patience):
            hint = "check interface, manufacturer, serial_number and profile"
            cause = "; ".join(self._complaints.values()) or f"{status.offline}; {hint}"
            yield Finding(False, f"state: nothing usable on {self._vehicle.channel.address.prefix}/state: {cause}")
            return
        trouble = status.trouble(self.now())
        yield Finding(not trouble, f"state: {trouble[1] if trouble else 'located, and ready for orders'}")
        has_sheet = self._until(lambda: status.factsheet is not None, 3 * self._profile.resend_after)
        remarks = [f"{subject}: {text}" for subject, text in self._complaints.items()]
        yield Finding(True, "; ".join([f"factsheet: {'read' if has_sheet else 'none, which will do'}", *remarks]))

    def course(self, state: RobotState) -> tuple[Stop, Stop]:
        layout = self._layout
        off, home = min((math.dist(point, (state.x, state.y)), each) for each, point in enumerate(layout.points))
        if off > self._profile.deviation:
            raise TrialError(f"the vehicle is {off:.2f} m from {layout.names[home]}; stand it on a waypoint")
        exits = [head for tail, head in layout.lanes if tail == home]
        if not exits:
            raise TrialError(f"no lane leaves {layout.names[home]}")
        away = min(exits, key=lambda each: each in layout.places)
        return Stop(home, *layout.points[home]), Stop(away, *layout.points[away])

    def close(self) -> None:
        """Leaves the vehicle with no order and unpaused; a warehouse would take the pause for somebody else's."""
        if self._session:
            self.follow(Route(self._vehicle.name, self._session + 1, 0, 0, 0, (), (), (), 0, Action.NONE, "", ""))
            self._until(self._is_released, self._profile.silent_after)

    def _is_released(self) -> bool:
        state = self.state
        return state is not None and (state.fault != Fault.NONE or not self._vehicle.status.paused)

    def _until(self, condition: Callable[[], bool], seconds: float) -> bool:
        end = self.now() + seconds
        while not condition() and self.now() < end:
            time.sleep(_GLANCE)
            self._link.hand_over(self._driver, self.now())
            self._driver.wake(self.now())
        return condition()
