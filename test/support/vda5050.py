"""A judge of what the VDA 5050 driver sends, and a bench on which a test plays the vehicle."""

import json
import os
from functools import cache
from pathlib import Path

from jsonschema import Draft202012Validator

from rmfs_ros.drivers.vda5050.channel import Outside, Packet
from rmfs_ros.drivers.vda5050.dialect import dialect_of
from rmfs_ros.drivers.vda5050.driver import Vda5050Driver
from rmfs_ros.messages.robots import Action, Route
from rmfs_ros.settings.vda5050 import VehicleEntry
from rmfs_ros.warehouse.layout import Layout
from rmfs_ros.warehouse.robots import Robot
from support.journal import MemoryJournal
from support.model_vehicle import in_version_3

LINE = Layout("line", tuple(f"n{x}" for x in range(30)), tuple((float(x), 0.0) for x in range(30)), (), (), ())
HEADER = {"headerId": 0, "timestamp": "2030-01-01T00:00:00.00Z", "version": "2.1.0"}
HEADER |= {"manufacturer": "acme", "serialNumber": "r1"}


@cache
def official_schema(topic, version):
    """Made strict, so that a misspelt optional key is caught. None unless the environment names the folder."""
    folder = os.environ.get("VDA5050_3_SCHEMAS" if version.startswith("3") else "VDA5050_SCHEMAS")
    if not folder:
        return None

    def closed(part):
        return {**part, "additionalProperties": False} if part.get("type") == "object" else part

    text = (Path(folder) / f"{topic}.schema").read_text()
    return Draft202012Validator(json.loads(text, object_hook=closed))


def judge_sent(packets, profile, restarts=False):
    """The rules for headers and orders; also the official schemas, where they are at hand."""
    header_ids, orders = {}, {}
    for packet in packets:
        text = packet.payload.decode().replace(f'"{profile.instant_actions_key}":', '"actions":')
        message = json.loads(text.replace(f'"{profile.deviation_key}":', '"allowedDeviationXY":'))
        topic = packet.topic.rpartition("/")[2]
        if schema := official_schema(topic, profile.version):
            schema.validate(message)
        assert message["headerId"] > header_ids.get(packet.topic, -1) or restarts
        header_ids[packet.topic] = message["headerId"]
        if topic == "order":
            key = packet.topic, message["orderId"]
            _judge_order(message, orders.get(key))
            orders[key] = message


def _judge_order(order, before):
    nodes, edges = order["nodes"], order["edges"]
    released = [node["released"] for node in nodes]
    assert released[0]
    assert released == sorted(released, reverse=True)
    for start, edge, end in zip(nodes[:-1], edges, nodes[1:], strict=True):
        ends = (None, None) if order["version"].startswith("3") else (start["nodeId"], end["nodeId"])
        assert (edge.get("startNodeId"), edge.get("endNodeId")) == ends
        assert edge["released"] == end["released"]
        assert start["sequenceId"] + 1 == edge["sequenceId"] == end["sequenceId"] - 1
    if before is None:
        assert (order["orderUpdateId"], nodes[0]["sequenceId"]) == (0, 0)
    elif order["orderUpdateId"] == before["orderUpdateId"]:
        assert (nodes, edges) == (before["nodes"], before["edges"])
    else:
        assert order["orderUpdateId"] == before["orderUpdateId"] + 1
        assert nodes[0] == [node for node in before["nodes"] if node["released"]][-1]


class Bench:
    """A driver with the vehicle r1, on a straight line where waypoint n is at x = n. Tests speak in 2.1's names."""

    def __init__(self, profile):
        self.profile = profile
        self.now, self.serial = 0.0, 0
        self.reports, self.packets, self.complaints = [], [], []
        self.prefix, self.journal = f"uagv/v{profile.major}/acme/r1", MemoryJournal()
        self.start_driver()
        self.last_route = None
        self.state = {
            **HEADER,
            **{"orderId": "", "orderUpdateId": 0, "lastNodeId": "", "lastNodeSequenceId": 0},
            **{"nodeStates": [], "edgeStates": [], "actionStates": [], "errors": [], "loads": []},
            **{"driving": False, "paused": False, "operatingMode": "AUTOMATIC"},
            "agvPosition": {"x": 0, "y": 0, "theta": 0, "mapId": "map", "positionInitialized": True},
            "batteryState": {"batteryCharge": 80, "charging": False},
            "safetyState": {"eStop": "NONE", "fieldViolation": False},
        }

    def start_driver(self):
        judge_sent(self.packets, self.profile)
        self.packets.clear()
        began = 1.9e9 + self.now
        outside = Outside(self.packets.append, lambda *words: self.complaints.append(": ".join(words)), lambda: began)
        self.driver = Vda5050Driver(LINE, {"p1", "p2"}, self.reports.append, outside, self.journal)
        self.topics = self.driver.add(Robot("r1", 0), VehicleEntry(manufacturer="acme"), self.profile, "uagv")

    @property
    def report(self):
        return self.reports[-1]

    @property
    def orders(self):
        return [json.loads(packet.payload) for packet in self.packets if packet.topic.endswith("/order")]

    def asked(self, action_type):
        messages = [json.loads(packet.payload) for packet in self.packets if packet.topic.endswith("/instantActions")]
        actions = [action for message in messages for action in message[self.profile.instant_actions_key]]
        return [action for action in actions if action["actionType"] == dialect_of(self.profile).word(action_type)]

    def say(self, topic, message, retained=False):
        payload = message if isinstance(message, bytes) else self.encode(message).encode()
        self.driver.receive(Packet(f"{self.prefix}/{topic}", payload, retained), self.now)

    def encode(self, message):
        if self.profile.major >= 3 and "actionStates" in message:
            own = [each for each in message["actionStates"] if each["actionId"].endswith(("pick", "drop"))]
            instant = [each for each in message["actionStates"] if each not in own]
            message = in_version_3(message | {"actionStates": own}, instant)
        return json.dumps(message | {"version": self.profile.version})

    def tell(self, at=None, **changes):
        self.state |= changes
        self.state["agvPosition"] |= at or {}
        self.say("state", self.state)

    def answer(self, action_type, status="FINISHED", **changes):
        action = {"actionId": self.asked(action_type)[-1]["actionId"], "actionStatus": status}
        others = [each for each in self.state["actionStates"] if each["actionId"] != action["actionId"]]
        self.tell(actionStates=[*others, action], **changes)

    def route(self, waypoints=(), released=0, action=Action.NONE, goal=0, session=1, **stop):
        self.serial += 1
        path = tuple(waypoints), tuple(map(float, waypoints)), (0.0,) * len(waypoints)
        self.last_route = Route("r1", session, self.serial, 0, released, *path, goal, action, "p1", "", **stop)
        self.give(self.last_route)

    def give(self, message):
        self.driver.handlers()[type(message)](message, self.now)

    def join(self, session=1):
        self.route(session=session)
        self.tell()
        self.answer("stateRequest")

    def accept(self, reached, status=None, **changes):
        """Takes the last order, and passes its nodes up to the waypoint `reached`."""
        order = self.orders[-1]
        nodes = order["nodes"]
        index = next((index for index, node in enumerate(nodes) if node["nodeId"] == f"n{reached}"), -1)
        if index >= 0:
            changes |= {"lastNodeId": nodes[index]["nodeId"], "lastNodeSequenceId": nodes[index]["sequenceId"]}
        actions = [{"actionId": action["actionId"], "actionStatus": status} for action in nodes[-1]["actions"]]
        ids = {key: order[key] for key in ("orderId", "orderUpdateId")}
        self.tell({"x": reached}, nodeStates=nodes[index + 1 :], actionStates=actions, **ids, **changes)

    def wait(self, seconds, vehicle=True, planner=True):
        for _ in range(round(seconds * 4)):
            self.now += 0.25
            if planner and self.last_route:
                self.give(self.last_route)
            if vehicle:
                self.tell()
            self.driver.wake(self.now)
