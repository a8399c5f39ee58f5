"""Where a vehicle's states depart from what the standard asks in answer to an order. For `rmfs try-robot`."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from rmfs_ros.drivers.vda5050.channel import Json
from rmfs_ros.drivers.vda5050.dialect import dialect_of
from rmfs_ros.drivers.vda5050.incoming import State, printable
from rmfs_ros.settings.vda5050 import Profile

_SLOW_START = 10.0  # seconds that a vehicle may take to set off, or to stop


class Breach(NamedTuple):
    """It counts once it has lasted for `grace` seconds."""

    subject: str
    text: str
    grace: float = 0.0


class Conformance:
    def __init__(self, profile: Profile) -> None:
        self._profile, self._dialect = profile, dialect_of(profile)
        self._grace = 0.8 * profile.silent_after  # just before the driver gives up, with less to say
        self._order: Json | None = None
        self._taken = False
        self._since: dict[str, float] = {}

    def note_order(self, order: Json | None) -> None:
        """None: it is being cancelled."""
        if not (order and self._order and order["orderId"] == self._order["orderId"]):
            self._taken = False
            self._since.clear()
        self._order = order

    def judge(self, state: State, now: float) -> str:
        """The first breach that has outlasted its grace, with its place in the standard."""
        found = list(self._breaches(self._order, state)) if self._order and state.takes_commands else []
        self._since = {breach.text: self._since.get(breach.text, now) for breach in found}
        due = (breach for breach in found if now - self._since[breach.text] >= breach.grace)
        return next((self.wording(breach) for breach in due), "")

    def wording(self, breach: Breach) -> str:
        return f"{breach.text} (VDA 5050 {self._profile.version}, {self._dialect.cite(breach.subject)})"

    def _breaches(self, order: Json, state: State) -> Iterator[Breach]:
        if state.order_id != order["orderId"]:
            if self._taken:
                yield Breach("message", "it has dropped the orderId, which must stay until the next order")
            elif not state.errors:
                yield Breach("rejection", "it has neither taken the order nor rejected it with an error", self._grace)
            return
        self._taken = True
        if state.order_update_id != order["orderUpdateId"]:
            text = f"it reports orderUpdateId {state.order_update_id} for the update {order['orderUpdateId']}"
            yield Breach("message", text, self._grace if state.order_update_id < order["orderUpdateId"] else 0.0)
            return
        base = [node for node in order["nodes"] if node["released"]]
        if state.node_states:
            yield from self._on_its_way(base, state)
        else:
            yield from self._at_the_end(base[-1], state)

    def _on_its_way(self, base: list[Json], state: State) -> Iterator[Breach]:
        ahead = min(node.sequence_id for node in state.node_states)
        node = next((node for node in base if node["sequenceId"] == ahead), None)
        if not node or state.driving or state.paused or state.errors or state.safety_state.holds_back:
            return
        if _distance(node, state) <= self._profile.deviation:
            yield Breach("traversal", f"it stands on node {node['nodeId']} but keeps it in nodeStates", self._grace)
        else:
            yield Breach("base", f"it does not drive to node {node['nodeId']}, and reports no error", _SLOW_START)

    def _at_the_end(self, node: Json, state: State) -> Iterator[Breach]:
        name, number = node["nodeId"], node["sequenceId"]
        if (state.last_node_id, state.last_node_sequence_id) != (name, number):
            said = f"{printable(state.last_node_id)!r} and {state.last_node_sequence_id}"
            text = f"its nodeStates are empty, but lastNodeId and lastNodeSequenceId are {said}"
            yield Breach("traversal", f"{text}, not {name!r} and {number}")
        elif state.driving:
            yield Breach("message", f"it still reports driving at its last node, {name}", _SLOW_START)
        elif (off := _distance(node, state)) > self._profile.deviation + 1e-6:
            allowed = f"allowedDeviationXY is {self._profile.deviation:g} m"
            yield Breach("traversal", f"it counts node {name} as passed from {off:.2f} m away, but {allowed}")
        for action in node["actions"]:
            yield from self._of_action(action["actionType"], state.status_of(action["actionId"]), state)

    def _of_action(self, kind: str, status: str | None, state: State) -> Iterator[Breach]:
        senses_load = state.loads is not None or self._profile.omits_empty_loads
        if status == "WAITING" and not state.paused:
            yield Breach("traversal", f"it has passed the node of its {kind}, but leaves that WAITING", self._grace)
        elif status == "FINISHED" and senses_load and bool(state.loads) != (kind == "pick"):
            yield Breach("actions", f"its {kind} is FINISHED, but its loads have not changed")


def _distance(node: Json, state: State) -> float:
    target, position = node["nodePosition"], state.agv_position
    return math.dist((target["x"], target["y"]), (position.x, position.y)) if position else 0.0
