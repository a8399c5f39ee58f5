"""What is known of a vehicle apart from its order: whether it answers, where it is, and whether it is paused."""

import math

from rmfs_ros.drivers.vda5050.channel import Channel, our_action_type
from rmfs_ros.drivers.vda5050.incoming import Factsheet, Position, State, printable
from rmfs_ros.drivers.vda5050.order import Style
from rmfs_ros.messages.robots import Fault

_FACTSHEET_REQUESTS = 3  # many vehicles have none


class VehicleStatus:
    def __init__(self, channel: Channel, style: Style) -> None:
        self._channel, self._style = channel, style
        self.state: State | None = None
        self.position: Position | None = None  # the last usable one
        self.factsheet: Factsheet | None = None
        self.offline = "no state has come from it"  # any live state clears this
        self.paused = False
        self.odometer = 0.0
        self._heard_at = -math.inf
        self._pause_is_ours = False
        self._factsheet_requests = 0

    def hear(self, state: State, now: float, travelling: bool) -> None:
        self.state, self._heard_at, self.offline = state, now, ""
        position = state.agv_position
        if position and not self._unlocated(state):
            if self.position and travelling:
                self.odometer += math.dist((position.x, position.y), (self.position.x, self.position.y))
            self.position = position
        done = [our_action_type(each.action_id) for each in state.action_states if each.action_status == "FINISHED"]
        last_switch = next((kind for kind in reversed(done) if kind in ("startPause", "stopPause")), None)
        if state.paused is not None:
            self.paused = state.paused
        elif last_switch:
            self.paused = last_switch == "startPause"
        self._pause_is_ours = self.paused and (self._pause_is_ours or last_switch == "startPause")

    def is_live(self, now: float) -> bool:
        return not self.offline and now - self._heard_at <= self._style.profile.silent_after

    def trouble(self, now: float) -> tuple[Fault, str] | None:
        state = self.state
        if self.offline or not state:
            return Fault.DISCONNECTED, self.offline
        if not state.takes_commands:
            return Fault.VEHICLE, f"it is in {state.operating_mode} mode"
        if not self.is_live(now):
            return Fault.DISCONNECTED, f"it has been silent for over {self._style.profile.silent_after:g} s"
        if state.safety_state.e_stop != "NONE":
            return Fault.VEHICLE, f"its emergency stop is on ({state.safety_state.e_stop})"
        if fatal := next((error for error in state.errors if error.error_level == "FATAL"), None):
            return Fault.VEHICLE, f"it has a fatal error: {fatal}"
        if reason := self._unlocated(state):
            return Fault.STALE_POSE, reason
        if self.paused and not self._pause_is_ours:
            return Fault.VEHICLE, "it was paused at the vehicle; release it there, or stop and resume it"
        return None

    def keep_up(self, now: float) -> None:
        """The standard lets a vehicle be quiet for 30 s, so a quiet one is asked."""
        if self.offline or now - self._heard_at > self._style.profile.silent_after * 0.3:
            self._channel.ask("stateRequest", None, now)
        elif not self.factsheet and self._factsheet_requests < _FACTSHEET_REQUESTS:
            self._factsheet_requests += self._channel.ask("factsheetRequest", self.state, now)

    def set_pause(self, wanted: bool, now: float) -> None:
        """Never undoes a pause that somebody made at the vehicle, unless an operator has stopped it since."""
        state = self.state if self.is_live(now) else None
        if wanted and self.paused:
            self._pause_is_ours = True
        if wanted and not (self.paused and state):
            self._channel.forget("stopPause")
            self._channel.ask("startPause", state, now)
        elif not wanted and self._pause_is_ours and state:
            self._channel.forget("startPause")
            self._channel.ask("stopPause", state, now)

    def _unlocated(self, state: State) -> str:
        position = state.agv_position
        if not position or not position.position_initialized:
            return "it does not know its position"
        if position.map_id != self._style.map_id:
            return f"it is on the map {printable(position.map_id)!r}, but its map_id is {self._style.map_id!r}"
        return ""
