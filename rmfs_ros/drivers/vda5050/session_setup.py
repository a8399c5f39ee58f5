"""Before a session: the vehicle gives up whatever order it has, comes to rest, and takes an operator's pose."""

import math

from rmfs_ros.drivers.vda5050.channel import Channel, Json, our_action_type
from rmfs_ros.drivers.vda5050.charging import SWITCHES
from rmfs_ros.drivers.vda5050.incoming import State

_INSTANT = ("stateRequest", "factsheetRequest", "startPause", "stopPause", "initPosition", "cancelOrder")


class SessionSetup:
    """`pose` holds the parameters of initPosition."""

    def __init__(self, channel: Channel, pose: Json | None = None) -> None:
        self._channel, self._pose = channel, pose
        self._caught_up = False
        self.needs_unpausing = False
        for action_type in ("stateRequest", "cancelOrder", "initPosition"):
            channel.forget(action_type)

    def settle(self, state: State, now: float) -> bool:
        """Sends what is next. Returns whether the vehicle is at rest, with nothing left to do."""
        # An order may still be on its way. The answer to a later request shows that it has come or is lost.
        self._caught_up = self._caught_up or bool(self._channel.answers("stateRequest", state))
        unfinished = {our_action_type(action.action_id) for action in state.action_states if not action.ended}
        if state.node_states or unfinished.difference(_INSTANT, SWITCHES):
            self._channel.ask("cancelOrder", state, now)
            return False
        if not self._caught_up:
            self._channel.ask("stateRequest", None, now)
            return False
        if state.driving or "cancelOrder" in unfinished:
            return False
        answers = self._channel.answers("initPosition", state)
        if self._pose and "FINISHED" not in answers:
            # Some vehicles put this off while paused. With no order, lifting the pause moves nothing.
            self.needs_unpausing = self.needs_unpausing or "PAUSED" in answers
            self._channel.ask("initPosition", state, now, self._pose)
            return False
        self._pose, self.needs_unpausing = None, False
        return True

    def may_still_drive(self, state: State) -> bool:
        """Whether the old order would go on if a pause ended now. Some vehicles need to drive to finish a cancel."""
        return not self._channel.answers("cancelOrder", state) if state.node_states else not self._caught_up

    def refusal(self, state: State) -> str:
        failed = self._pose and "FAILED" in self._channel.answers("initPosition", state)
        return f"it refuses the position: {state.last_error}" if failed else ""


def pose_parameters(x: float, y: float, theta: float, map_id: str, node: str) -> Json:
    return {"x": x, "y": y, "theta": math.remainder(theta, math.tau), "mapId": map_id, "lastNodeId": node}
