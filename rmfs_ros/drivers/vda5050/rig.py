"""One vehicle and its broker with no warehouse, for `rmfs try-robot`."""

import json
import math
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager

from rmfs_ros.drivers.trial import Finding, Stop, TrialError
from rmfs_ros.drivers.vda5050.channel import Outside, Packet
from rmfs_ros.drivers.vda5050.conformance import Breach, Conformance
from rmfs_ros.drivers.vda5050.driver import Vda5050Driver
from rmfs_ros.drivers.vda5050.incoming import printable
from rmfs_ros.drivers.vda5050.mqtt import MqttLink, NoBroker
from rmfs_ros.errors import listed
from rmfs_ros.files.maps.yaml_map import with_settings
from rmfs_ros.messages.robots import NOWHERE, Action, Fault, RobotState, Route
from rmfs_ros.settings.fleet import Fleet
from rmfs_ros.settings.vda5050 import VehicleEntry, find_profile
from rmfs_ros.warehouse.layout import Layout
from rmfs_ros.warehouse.robots import Robot

_GLANCE = 0.02
_ALL_VEHICLES = "+/+/+/+/connection"
_SKIPS = (
    "it skips the action on an order's first node if that was the last node of the order before; "
    "the driver then cancels the order, and puts a temporary node first from then on"
)
Remark = Callable[[str], None]


@contextmanager
def open_rig(name: str, fleet: Fleet, layout: Layout, remark: Remark = lambda text: None) -> Iterator["VehicleRig"]:
    assert fleet.mqtt
    with closing(MqttLink(fleet.mqtt)) as link, closing(VehicleRig(name, fleet, layout, link, remark)) as rig:
        yield rig


class VehicleRig:
    """`wait` raises TrialError at the first thing that the vehicle does against the standard.

    `remark` is told of what the driver can work round.
    """

    def __init__(self, name: str, fleet: Fleet, layout: Layout, link: MqttLink, remark: Remark) -> None:
        entry = fleet.robots[name]
        assert fleet.mqtt and isinstance(entry, VehicleEntry)
        self._layout, self._link, self._remark = layout, link, remark
        self._profile = profile = find_profile(entry.profile, fleet.profiles)
        self._complaints: dict[str, str] = {}
        self._conformance = Conformance(profile)
        self._driver = Vda5050Driver(
            layout, (), lambda report: None, Outside(self._publish, self._complaints.__setitem__, time.time)
        )
        robot = Robot(name, NOWHERE, limits=with_settings(layout.robot_limits, entry))
        link.subscribe(self._driver.add(robot, entry, profile, fleet.mqtt.interface_for(profile)))
        self._vehicle = self._driver.vehicles[name]
        self._others: set[str] = set()
        self._session = 0
        self._breach, self._judging = "", True

    @property
    def state(self) -> RobotState | None:
        return self._vehicle.report(self.now())

    def now(self) -> float:
        return time.monotonic()

    def sleep(self) -> None:
        time.sleep(_GLANCE)

    def follow(self, route: Route) -> None:
        self._session = route.session
        self._driver.handlers()[Route](route, self.now())

    def wait(self, seconds: float) -> None:
        status, name = self._vehicle.status, self._vehicle.name
        skipped = status.skips_repeated_node
        self._until(lambda: False, seconds)
        if status.skips_repeated_node and not skipped:
            self._remark(self._conformance.wording(Breach("traversal", _SKIPS)))
        cause = self._breach or self._rejected_state() or self._complaints.get(f"{name} must rejoin")
        if cause and self._judging:
            self._judging = False  # the trial waits again while it halts the vehicle
            raise TrialError(f"order: {cause}")

    def findings(self) -> Iterator[Finding]:
        status, patience = self._vehicle.status, self._profile.silent_after
        if not self._until(lambda: self._link.connected, patience):
            yield Finding(False, f"broker: {self._complaints.get('no broker', 'it does not answer')}")
            return
        self._complaints.pop("no broker", None)
        yield Finding(True, "broker: connected")
        if not self._until(lambda: status.is_live(self.now()), patience):
            topic = f"{self._vehicle.channel.address.prefix}/state"
            yield Finding(False, f"state: nothing usable on {topic}: {self._rejected_state() or self._silence()}")
            return
        trouble = status.trouble(self.now())
        yield Finding(not trouble, f"state: {trouble[1] if trouble else 'located, and ready for orders'}")
        has_sheet = self._until(lambda: status.factsheet is not None, 3 * self._profile.resend_after)
        remarks = [f"{subject}: {text}" for subject, text in self._complaints.items()]
        self._complaints.clear()
        yield Finding(True, "; ".join([f"factsheet: {'read' if has_sheet else 'none, which will do'}", *remarks]))
        breach = self._try_instant_actions()
        said = self._conformance.wording(breach) if breach else "it pauses and resumes"
        yield Finding(not breach, f"instant actions: {said}")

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
            self._open(self._session + 1, halt=False)
            self._until(self._is_released, self._profile.silent_after)

    def _try_instant_actions(self) -> Breach | None:
        """Before it moves, since the trial could not stop a vehicle that fails this."""
        pause, patience = self._vehicle.status.pause, self._profile.silent_after
        self._open(1, halt=False)
        if not self._until(lambda: bool(self.state and self.state.session == 1), 2 * patience):
            where = "instantActionStates" if self._profile.major >= 3 else "actionStates"
            return Breach("instant actions", f"it does not list a stateRequest or a cancelOrder as ended in {where}")
        self._open(1, halt=True)
        if not self._until(lambda: pause.active, patience):
            return Breach("actions", "it does not report `paused` after a startPause")
        if pause.by_person:
            return Breach("instant actions", "it reports `paused` before it lists the startPause; release it by hand")
        self._open(1, halt=False)
        if not self._until(lambda: not pause.active, patience):
            return Breach("actions", "it still reports `paused` after a stopPause")
        return None

    def _open(self, session: int, halt: bool) -> None:
        self.follow(Route(self._vehicle.name, session, 0, 0, 0, (), (), (), 0, Action.NONE, "", "", halt))

    def _rejected_state(self) -> str:
        cause = self._complaints.get(f"rejected a state of {self._vehicle.name}")
        return self._conformance.wording(Breach("message", f"its state is refused: {cause}")) if cause else ""

    def _silence(self) -> str:
        """Every vehicle leaves a retained message on its connection topic, which shows where it speaks."""
        self._link.subscribe({_ALL_VEHICLES: 0})
        self._until(lambda: False, 1.0)
        seen = f"; this broker knows {listed(sorted(self._others))}" if self._others else ""
        return f"{self._vehicle.status.offline}; check interface, manufacturer, serial_number and profile{seen}"

    def _is_released(self) -> bool:
        state = self.state
        return state is not None and (state.fault != Fault.NONE or not self._vehicle.status.pause.active)

    def _publish(self, packet: Packet) -> None:
        self._judge()  # the state that the driver answers
        if packet.topic.endswith("/order"):
            self._conformance.note_order(json.loads(packet.payload))
        elif b'"cancelOrder"' in packet.payload:
            self._conformance.note_order(None)
        self._link.publish(packet)

    def _judge(self) -> None:
        if state := self._vehicle.status.state:
            self._breach = self._breach or self._conformance.judge(state, self.now())

    def _until(self, condition: Callable[[], bool], seconds: float) -> bool:
        end = self.now() + seconds
        while not condition() and self.now() < end:
            self.sleep()
            for event in self._link.events():
                if isinstance(event, NoBroker):
                    self._driver.lose_broker(event.reason, self.now())
                elif (prefix := event.topic.rpartition("/")[0]) == self._vehicle.channel.address.prefix:
                    self._driver.receive(event, self.now())
                    self._judge()
                else:
                    self._others.add(printable(prefix))
            self._driver.wake(self.now())
            self._judge()
        return condition()
