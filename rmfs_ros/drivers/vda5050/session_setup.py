"""Before a session: the vehicle gives up whatever order it has, comes to rest, and takes an operator's pose."""

import math

from rmfs_ros.drivers.vda5050.channel import Channel, Json, our_action_type
from rmfs_ros.drivers.vda5050.charging import SWITCHES
from rmfs_ros.drivers.vda5050.incoming import State

_INSTANT = ("stateRequest", "factsheetRequest", "startPause", "stopPause", "initPosition", "cancelOrder", *SWITCHES)
_PROBES = ("stateRequest", "cancelOrder")
_STATE_REQUESTS = 4  # some vehicles answer one without listing it
_SLOW = 15.0  # seconds


class SessionSetup:
    """`caught_up`: no order can still be on its way to the vehicle. `pose` holds the parameters of initPosition."""

    def __init__(self, channel: Channel, caught_up: bool = False, pose: Json | None = None) -> None:
        self._channel, self._pose = channel, pose
        self.caught_up = caught_up
        self.needs_unpausing = False
        self._requests = 0
        self._began = math.inf
        channel.forget(*_PROBES, "initPosition")

    def settle(self, state: State, now: float) -> bool:
        """Sends what is next. Returns whether the vehicle is at rest, with nothing left to do."""
        self._began = min(self._began, now)
        # The answer to a later request shows that an order which was on its way has come or is lost.
        self.caught_up = self.caught_up or any(self._channel.answers(probe, state) for probe in _PROBES)
        if has_order(state) or (not self.caught_up and self._requests >= _STATE_REQUESTS):
            self._channel.ask("cancelOrder", state, now)
            return False
        if not self.caught_up:
            self._requests += self._channel.ask("stateRequest", None, now)
            return False
        if state.driving or any(our_action_type(a.action_id) == "cancelOrder" and not a.ended for a in state.actions):
            return False
        answers = self._channel.answers("initPosition", state)
        if self._pose and "FINISHED" not in answers:
            # Some vehicles put this off while paused. With no order, lifting the pause moves nothing.
            self.needs_unpausing = self.needs_unpausing or "PAUSED" in answers
            self._channel.ask("initPosition", state, now, self._pose)
            return False
        self._pose, self.needs_unpausing = None, False
        return True

    def hold(self, state: State, now: float) -> None:
        """While a person is in control. In INTERVENED mode the vehicle keeps its order, and takes only a cancel."""
        self._began = math.inf
        if state.operating_mode == "INTERVENED" and has_order(state):
            self._channel.ask("cancelOrder", state, now)

    def may_still_drive(self, state: State) -> bool:
        """Whether the old order would go on if a pause ended now. Some vehicles need to drive to finish a cancel."""
        return not self._channel.answers("cancelOrder", state) if state.node_states else not self.caught_up

    def refusal(self, state: State) -> str:
        failed = self._pose and "FAILED" in self._channel.answers("initPosition", state)
        return f"it refuses the position: {state.last_error}" if failed else ""

    def delay(self, state: State, now: float) -> str:
        """Why it takes so long, if it does."""
        if now - self._began < _SLOW:
            return ""
        if not self.caught_up:
            return "it does not list the instant actions that it is sent"
        if has_order(state):
            return f"it does not give up its order: {state.last_error}"
        return "it does not come to rest" if state.driving else "it does not finish a cancelOrder or an initPosition"


def has_order(state: State) -> bool:
    unfinished = {our_action_type(action.action_id) for action in state.action_states if not action.ended}
    return bool(state.node_states or unfinished.difference(_INSTANT))


def pose_parameters(x: float, y: float, theta: float, map_id: str, node: str) -> Json:
    return {"x": x, "y": y, "theta": math.remainder(theta, math.tau), "mapId": map_id, "lastNodeId": node}
