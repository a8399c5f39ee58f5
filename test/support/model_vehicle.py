"""A vehicle of version 2.1 or 3.0 that follows the standard's text, in the test's own time, with a person beside it."""

import json
import math

from rmfs_ros.drivers.vda5050.channel import Packet

ENDED = ("FINISHED", "FAILED")


def in_version_3(state, instant_actions):
    """A state that is written in the names of 2.1."""
    state = {**state, "instantActionStates": instant_actions}
    if position := state.pop("agvPosition", None):
        known = {key: value for key, value in position.items() if key != "positionInitialized"}
        state["mobileRobotPosition"] = known | {"localized": position["positionInitialized"]}
    battery, safety = state.pop("batteryState"), state["safetyState"]
    state["powerSupply"] = {"stateOfCharge": battery["batteryCharge"], "charging": battery["charging"]}
    stop = safety["eStop"].replace("AUTOACK", "NONE")
    state["safetyState"] = {"activeEmergencyStop": stop, "fieldViolation": safety["fieldViolation"]}
    return state


class ModelVehicle:
    """It drives at 1 m/s, and lifts in 1 s. `pods` are the positions of those that stand on the floor."""

    def __init__(self, name, at, version="2.1.0", period=1.0, pods=None):
        self.name, (self.x, self.y), self.version, self.period, self.pods = name, at, version, period, pods
        self.v3 = version.startswith("3")
        self.prefix = f"{'vda5050/v3' if self.v3 else 'uagv/v2'}/acme/{name}"
        self.loads, self.senses_load, self.short, self.failing_lifts = [], True, 0.0, 0
        self.mode, self.e_stop, self.blocked, self.located = "AUTOMATIC", "NONE", False, True
        self.paused = self.button = False  # `button`: the pause is a person's
        self.lifted_pauses = self._header_id = 0
        self._said, self._said_at = None, -math.inf
        self.boot()

    def boot(self):
        self.order_id, self.update_id, self.last = "", 0, ("", 0)
        self.nodes, self.actions, self.instant, self.errors = [], [], [], []
        self.lifting, self.driving, self.cancelled = None, False, False
        self.paused = self.button

    def press_pause(self, pressed=True):
        self.paused = self.button = pressed

    def switch_to(self, mode):
        self.mode = mode
        if mode == "MANUAL":
            self.clear_order()

    def clear_order(self):
        self.nodes, self.lifting, self.cancelled, self.driving = [], None, True, False
        for action in self.actions:
            if action["actionStatus"] not in ENDED:
                action["actionStatus"] = "FAILED"

    def receive(self, packet):
        message, self._said = json.loads(packet.payload), None
        if packet.topic.endswith("/order"):
            if refusal := self.take_order(message):
                self.errors = [{"errorType": refusal, "errorLevel": "WARNING"}]
        else:
            for action in message["actions"]:
                status = "FINISHED" if self.do(action["actionType"], _parameters(action)) else "FAILED"
                self.instant.append({"actionId": action["actionId"], "actionStatus": status})

    def take_order(self, order):
        first, *rest = order["nodes"]
        if self.mode == "MANUAL":
            return "notAvailable"
        if order["orderId"] != self.order_id:
            deviation = first["nodePosition"]["allowedDeviationXY"]
            if self.nodes or self.lifting:
                return "otherOrderActive"
            if self._distance(first) > (deviation["b"] if self.v3 else deviation):
                return "startNodeOutOfRange"
            self.nodes, self.actions, self.cancelled = order["nodes"], [], False
            self.instant = self.instant if self.v3 else []
        else:
            base = [node for node in self.nodes if node["released"]]
            if order["orderUpdateId"] == self.update_id:
                return None
            stitched = _key(first) == (_key(base[-1]) if base else self.last)
            if order["orderUpdateId"] < self.update_id or not stitched or self.cancelled:
                return "orderUpdateError"
            self.nodes = base + rest
        self.order_id, self.update_id, self.errors = order["orderId"], order["orderUpdateId"], []
        for node in order["nodes"]:
            self.actions += [{"actionId": each["actionId"], "actionStatus": "WAITING"} for each in node["actions"]]
        if self.nodes and self.nodes[0] is first:
            self.arrive(self.nodes.pop(0))
        return None

    def do(self, kind, parameters):
        if kind == "cancelOrder":
            busy = bool(self.nodes or self.lifting)
            self.clear_order()
            return busy
        if kind == "stopPause":
            self.lifted_pauses += self.button
            self.paused = self.button = False
        elif kind == "startPause":
            self.paused = True
        elif kind == ("initializePosition" if self.v3 else "initPosition"):
            self.x, self.y, self.located = parameters["x"], parameters["y"], True
            self.last = parameters["lastNodeId"], 0
        elif kind == "clearInstantActions" and self.v3:
            self.instant = []
        else:
            return kind == "stateRequest"
        return True

    def arrive(self, node):
        self.last = _key(node)
        for action in node["actions"]:
            self.lifting, self.actions[-1]["actionStatus"] = [action, 1.0], "RUNNING"

    def step(self, seconds):
        free = self.mode == "AUTOMATIC" and self.e_stop == "NONE" and self.located and not (self.paused or self.blocked)
        self.driving = bool(free and not self.lifting and self.nodes and self.nodes[0]["released"])
        if self.driving:
            target, distance = self.nodes[0]["nodePosition"], self._distance(self.nodes[0])
            share = min(seconds, max(0.0, distance - self.short)) / distance if distance else 0.0
            self.x, self.y = self.x + (target["x"] - self.x) * share, self.y + (target["y"] - self.y) * share
            if distance - seconds <= self.short:
                self.arrive(self.nodes.pop(0))
        elif free and self.lifting:
            self.lifting[1] -= seconds
            if self.lifting[1] <= 0:
                action, self.lifting = self.lifting[0], None
                self.actions[-1]["actionStatus"] = "FINISHED" if self.move_lift(action) else "FAILED"

    def move_lift(self, action):
        if self.failing_lifts:
            self.failing_lifts -= 1
            return False
        here, picks = (self.x, self.y), action["actionType"] == "pick"
        assert picks != bool(self.loads), f"{self.name} is told to {action['actionType']} twice"
        if self.pods is not None and picks:
            [pod] = [pod for pod in self.pods if math.dist(pod, here) < 0.15]
            self.pods.remove(pod)
        elif self.pods is not None:
            self.pods.append(here)
        self.loads = [{"loadId": _parameters(action).get("loadId", "")}] if picks else []
        return True

    def state(self):
        state = {
            **{"orderId": self.order_id, "orderUpdateId": self.update_id},
            **{"lastNodeId": self.last[0], "lastNodeSequenceId": self.last[1]},
            "nodeStates": [{key: node[key] for key in ("nodeId", "sequenceId", "released")} for node in self.nodes],
            "edgeStates": [
                {"edgeId": "e", "sequenceId": node["sequenceId"] - 1, "released": node["released"]}
                for node in self.nodes
            ],
            "actionStates": self.actions + ([] if self.v3 else self.instant),
            **{"driving": self.driving, "paused": self.paused, "operatingMode": self.mode, "errors": self.errors},
            **({"loads": self.loads} if self.senses_load else {}),
            "agvPosition": {"x": self.x, "y": self.y, "theta": 0, "mapId": "map", "positionInitialized": self.located},
            "batteryState": {"batteryCharge": 80, "charging": False},
            "safetyState": {"eStop": self.e_stop, "fieldViolation": self.blocked},
        }
        return in_version_3(state, self.instant) if self.v3 else state

    def speak(self, now):
        """Its state, if that is due."""
        news = (self.last, self.driving, self.paused, self.mode, self.e_stop, self.blocked, self.located)
        news += (self.order_id, len(self.nodes), bool(self.lifting))
        if news == self._said and now - self._said_at < self.period:
            return None
        self._said, self._said_at, self._header_id = news, now, self._header_id + 1
        header = {"headerId": self._header_id, "timestamp": "2030-01-01T00:00:00.000Z", "version": self.version}
        header |= {"manufacturer": "acme", "serialNumber": self.name}
        return Packet(f"{self.prefix}/state", json.dumps(header | self.state()).encode())

    def _distance(self, node):
        return math.dist((self.x, self.y), (node["nodePosition"]["x"], node["nodePosition"]["y"]))


def _key(node):
    return node["nodeId"], node["sequenceId"]


def _parameters(action):
    return {each["key"]: each["value"] for each in action.get("actionParameters", ())}
