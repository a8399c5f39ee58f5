"""The controller for all VDA 5050 vehicles on one broker. MQTT messages come and go as values."""

from collections.abc import Container, Iterator, Mapping

from rmfs_ros.controller import Controller, Handler, Message, Send
from rmfs_ros.drivers.vda5050.channel import Address, Channel, Outside, Packet
from rmfs_ros.drivers.vda5050.incoming import Connection, Factsheet, Header, State, parse, printable
from rmfs_ros.drivers.vda5050.order import Style
from rmfs_ros.drivers.vda5050.vehicle import Vehicle
from rmfs_ros.journal import NO_JOURNAL, Journal, Record
from rmfs_ros.messages.robots import Placement, RobotState, Route
from rmfs_ros.settings.vda5050 import Profile, VehicleEntry
from rmfs_ros.warehouse.layout import Layout
from rmfs_ros.warehouse.robots import Robot

_TOPICS: dict[str, tuple[type[Header], int]] = {
    "state": (State, 0),
    "connection": (Connection, 1),
    "factsheet": (Factsheet, 0),
}
_FIRST_WORD = 5.0  # seconds that a vehicle gets to say where it is, before that is logged
_ROUND = 0.1  # seconds between looks for what must be sent again


class Vda5050Driver(Controller):
    def __init__(
        self, layout: Layout, pods: Container[str], send: Send, outside: Outside, journal: Journal = NO_JOURNAL
    ) -> None:
        super().__init__(send)
        self._journal = journal
        self._stored: dict[str, Record] = journal.load("vehicles")
        self._layout, self._pods, self._outside = layout, pods, outside
        self.vehicles: dict[str, Vehicle] = {}
        self._by_prefix: dict[str, Vehicle] = {}
        self._reported: dict[str, RobotState] = {}
        self._added_at: dict[str, float] = {}
        self.wake_at = 0.0

    def add(self, robot: Robot, entry: VehicleEntry, profile: Profile, interface: str) -> dict[str, int]:
        """Gives the topics to subscribe to, with their QoS."""
        address = Address(interface, entry.manufacturer, entry.serial_number or robot.name, profile.major)
        channel, style = Channel(address, profile, self._outside), Style(profile, entry.map_id, robot.limits.max_speed)
        stored = self._stored.get(robot.name, {})
        vehicle = Vehicle(robot.name, channel, style, self._layout, self._pods, self._outside.complain, stored)
        self.vehicles[robot.name] = self._by_prefix[address.prefix] = vehicle
        return {f"{address.prefix}/{topic}": qos for topic, (_, qos) in _TOPICS.items()}

    def handlers(self) -> Mapping[type, Handler]:
        return {Route: self._on_route, Placement: self._on_placement}

    def receive(self, packet: Packet, now: float) -> None:
        prefix, _, topic = packet.topic.rpartition("/")
        vehicle = self._by_prefix.get(prefix)
        if not vehicle or topic not in _TOPICS:
            self._outside.complain("rejected an MQTT message", f"no vehicle sends on {printable(packet.topic)}")
            return
        if packet.retained and topic == "state":
            self._outside.complain(f"rejected a state of {vehicle.name}", "it was retained, so it may be stale")
            return
        try:
            message = _read(vehicle.channel, topic, packet.payload)
        except ValueError as error:
            self._outside.complain(f"rejected a {topic} of {vehicle.name}", str(error))
            return
        if isinstance(message, State):
            vehicle.hear(message, now)
        elif isinstance(message, Factsheet):
            vehicle.read(message)
        elif isinstance(message, Connection) and message.connection_state == "ONLINE":
            vehicle.channel.hear(None, now)
        elif isinstance(message, Connection):
            vehicle.status.offline = f"its connection is {message.connection_state}"
        self._serve(vehicle, now)

    def lose_broker(self, reason: str, now: float) -> None:
        self._outside.complain("no broker", reason)
        for vehicle in self.vehicles.values():
            vehicle.status.offline = reason
            self._serve(vehicle, now)

    def wake(self, now: float) -> None:
        self.wake_at = now + _ROUND
        for vehicle in self.vehicles.values():
            self._serve(vehicle, now)

    def standing(self, now: float) -> Iterator[Message]:
        for name, vehicle in self.vehicles.items():
            if report := vehicle.report(now):
                yield report
            overdue = not vehicle.status.position and now - self._added_at.setdefault(name, now) > _FIRST_WORD
            if overdue and (trouble := vehicle.trouble(now)):
                self._outside.complain(f"no pose of {name}", f"{trouble[1]} ({vehicle.channel.address.prefix}/state)")

    def _on_route(self, route: Route, now: float) -> None:
        if vehicle := self.vehicles.get(route.robot):
            vehicle.follow(route, now)
            self._serve(vehicle, now)

    def _on_placement(self, placement: Placement, now: float) -> None:
        if vehicle := self.vehicles.get(placement.robot):
            vehicle.place(placement)
            self._serve(vehicle, now)

    def _serve(self, vehicle: Vehicle, now: float) -> None:
        vehicle.act(now)
        if vehicle.status.state and (record := vehicle.record()) != self._stored.get(vehicle.name):
            self._stored[vehicle.name] = record
            self._journal.put("vehicles", vehicle.name, record)
        report = vehicle.report(now)
        if report and report != self._reported.get(vehicle.name):
            self._reported[vehicle.name] = report
            self.send(report)


def _read(channel: Channel, topic: str, payload: bytes) -> Header:
    """Raises ValueError. The header comes first, as it explains why the rest does not fit."""
    header, address = parse(Header, payload), channel.address
    if not header.version.startswith(f"{address.major}."):
        raise ValueError(f"it has version {printable(header.version)}, but its profile is for {address.major}.x")
    if (header.manufacturer, header.serial_number) != (address.manufacturer, address.serial_number):
        raise ValueError("its header names another vehicle")
    return parse(channel.dialect.state if topic == "state" else _TOPICS[topic][0], payload)
