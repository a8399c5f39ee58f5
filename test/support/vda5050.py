"""A judge of what the VDA 5050 driver sends, and a bench on which a test plays the vehicle."""

import json
import os
from functools import cache
from pathlib import Path

from jsonschema import Draft202012Validator

from rmfs_ros.drivers.vda5050.channel import Outside, Packet
from rmfs_ros.drivers.vda5050.driver import Vda5050Driver
from rmfs_ros.messages.robots import Action, Route
from rmfs_ros.settings.vda5050 import VehicleEntry
from rmfs_ros.warehouse.layout import Layout
from rmfs_ros.warehouse.robots import Robot

LINE = Layout("line", tuple(f"n{x}" for x in range(30)), tuple((float(x), 0.0) for x in range(30)), (), (), ())
HEADER = {"headerId": 0, "timestamp": "2030-01-01T00:00:00.00Z", "version": "2.1.0"}
HEADER |= {"manufacturer": "acme", "serialNumber": "r1"}


@cache
def official_schema(topic):
    """Made strict, so that a misspelt optional key is caught."""

    def closed(part):
        return {**part, "additionalProperties": False} if part.get("type") == "object" else part

    text = (Path(os.environ["VDA5050_SCHEMAS"]) / f"{topic}.schema").read_text()
    return Draft202012Validator(json.loads(text, object_hook=closed))


def judge_sent(packets, profile):
    """The rules for headers and orders; also the official schemas, if VDA5050_SCHEMAS names their folder."""
    header_ids, orders = {}, {}
    for packet in packets:
        text = packet.payload.decode().replace(f'"{profile.instant_actions_key}":', '"actions":')
        message = json.loads(text.replace(f'"{profile.deviation_key}":', '"allowedDeviationXY":'))
        topic = packet.topic.rpartition("/")[2]
        if os.environ.get("VDA5050_SCHEMAS"):
            official_schema(topic).validate(message)
        assert message["headerId"] > header_ids.get(packet.topic, -1)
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
        assert (edge["startNodeId"], edge["endNodeId"]) == (start["nodeId"], end["nodeId"])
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
    """A driver with the vehicle r1, on a straight line where waypoint n is at x = n."""

    def __init__(self, profile):
        self.profile = profile
        self.now, self.serial = 0.0, 0
        self.reports, self.packets, self.complaints = [], [], []
        outside = Outside(self.packets.append, lambda *words: self.complaints.append(": ".join(words)), lambda: 1.9e9)
        self.driver = Vda5050Driver(LINE, {"p1", "p2"}, self.reports.append, outside)
        self.topics = self.driver.add(Robot("r1", 0), VehicleEntry(manufacturer="acme"), self.profile, "uagv")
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

    @property
    def report(self):
        return self.reports[-1]

    @property
    def orders(self):
        return [json.loads(packet.payload) for packet in self.packets if packet.topic.endswith("/order")]

    def asked(self, action_type):
        messages = [json.loads(packet.payload) for packet in self.packets if packet.topic.endswith("/instantActions")]
        actions = [action for message in messages for action in message[self.profile.instant_actions_key]]
        return [action for action in actions if action["actionType"] == action_type]

    def say(self, topic, message, retained=False):
        payload = message if isinstance(message, bytes) else json.dumps(message).encode()
        self.driver.receive(Packet(f"uagv/v2/acme/r1/{topic}", payload, retained), self.now)

    def tell(self, at=None, **changes):
        self.state |= changes
        self.state["agvPosition"] |= at or {}
        self.say("state", self.state)

    def answer(self, action_type, status="FINISHED", **changes):
        action = {"actionId": self.asked(action_type)[-1]["actionId"], "actionStatus": status}
        others = [each for each in self.state["actionStates"] if each["actionId"] != action["actionId"]]
        self.tell(actionStates=[*others, action], **changes)

    def route(self, waypoints=(), released=0, action=Action.NONE, goal=0, session=1, halt=False):
        self.serial += 1
        path = tuple(waypoints), tuple(map(float, waypoints)), (0.0,) * len(waypoints)
        self.last_route = Route("r1", session, self.serial, 0, released, *path, goal, action, "p1", "", halt)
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
