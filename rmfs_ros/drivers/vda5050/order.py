"""One VDA 5050 order and its updates. Only one is unconfirmed at a time, so each stitches onto a known base."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from rmfs_ros.drivers.vda5050.channel import Json
from rmfs_ros.drivers.vda5050.dialect import dialect_of
from rmfs_ros.drivers.vda5050.incoming import State
from rmfs_ros.settings.vda5050 import Profile

_UNLISTED = 3


class Node(NamedTuple):
    name: str
    x: float
    y: float


class Style(NamedTuple):
    """What all orders of one vehicle share."""

    profile: Profile
    map_id: str
    max_speed: float


@dataclass
class Order:
    """`base[0]` is step `origin` of the route. `action` belongs to the last node, and such an order never grows."""

    order_id: str
    style: Style
    origin: int
    base: list[Node]
    action: Json | None = None
    horizon: Sequence[Node] = ()
    update_id: int = -1
    unlisted: int = 0  # states in a row without the action
    unconfirmed: Json | None = field(default=None, repr=False)
    waiting_since: float = math.inf
    confirmed_end: int | None = None  # the decision point of the last message that the vehicle has taken
    stuck_since: float = math.inf  # from when it stands on the last node without beginning the action
    repeats_last_node: bool = False
    withdrawn: bool = False

    @property
    def end(self) -> int:
        """The step of the decision point."""
        return self.origin + len(self.base) - 1

    def extend(self, released: Sequence[Node], horizon: Sequence[Node], now: float) -> None:
        """Makes the next message, which begins with the last node of the base so far."""
        first = len(self.base) - 1
        self.base.extend(released)
        self.horizon, self.update_id, self.waiting_since = horizon, self.update_id + 1, now
        nodes = list(enumerate([*self.base[first:], *horizon], first))
        self.unconfirmed = {
            "orderId": self.order_id,
            "orderUpdateId": self.update_id,
            "nodes": [self._node(index, node) for index, node in nodes],
            "edges": [self._edge(index, start, end) for (index, start), (_, end) in pairwise(nodes)],
        }

    def hear(self, state: State) -> None:
        if (state.order_id, state.order_update_id) == (self.order_id, self.update_id):
            self.unconfirmed, self.waiting_since, self.confirmed_end = None, math.inf, self.end

    def reached(self, state: State) -> int | None:
        """The step of the last node passed. Just after a new order, `lastNode` still speaks of the one before."""
        index, odd = divmod(state.last_node_sequence_id, 2)
        if state.order_id != self.order_id or odd or index >= len(self.base):
            return None
        ahead = any(node.sequence_id <= state.last_node_sequence_id for node in state.node_states)
        return None if ahead or self.base[index].name != state.last_node_id else self.origin + index

    def outcome(self, state: State) -> bool | None:
        """Whether the action has worked; None while it runs. Some tell its end only once, and that may be lost."""
        status = state.status_of(self.action["actionId"]) if self.action else None
        self.unlisted = 0 if status else self.unlisted + 1
        if self.unlisted >= _UNLISTED:
            return not state.errors
        return status == "FINISHED" if status in ("FINISHED", "FAILED") else None

    def _node(self, index: int, node: Node) -> Json:
        profile = self.style.profile
        position: Json = {"x": node.x, "y": node.y, "mapId": self.style.map_id}
        if "allowedDeviationXY" not in profile.omit:
            circle = {"a": profile.deviation, "b": profile.deviation, "theta": 0.0}
            position[profile.deviation_key] = circle if profile.major >= 3 else profile.deviation
        return {
            "nodeId": node.name,
            "sequenceId": 2 * index,
            "released": index < len(self.base),
            "nodePosition": position,
            "actions": [self.action] if self.action and index == len(self.base) - 1 else [],
        }

    def _edge(self, index: int, start: Node, end: Node) -> Json:
        profile = self.style.profile
        return {
            "edgeId": f"{start.name}:{end.name}",
            "sequenceId": 2 * index + 1,
            "released": index + 1 < len(self.base),
            **({} if profile.major >= 3 else {"startNodeId": start.name, "endNodeId": end.name}),
            **({} if "maxSpeed" in profile.omit else {dialect_of(profile).word("maxSpeed"): self.style.max_speed}),
            "actions": [],
        }
