"""What is known of a vehicle apart from its order: whether it answers, where it is, and what keeps it from working."""

import math

from rmfs_ros.drivers.vda5050.channel import Channel
from rmfs_ros.drivers.vda5050.incoming import Factsheet, Position, ProtocolLimits, State, State3, printable
from rmfs_ros.drivers.vda5050.order import Style
from rmfs_ros.drivers.vda5050.pause import Pause
from rmfs_ros.messages.robots import Fault

_CLUTTER = 100  # action states; in 2.x only a new order clears them, and each stateRequest adds one
_INSTANT_CLUTTER = 20  # in 3.0, which can clear them at any time
_STATE_INTERVAL = 30.0  # the longest that the standard allows
_FACTSHEET_REQUESTS = 3  # many vehicles have none
_NO_LIMITS = ProtocolLimits()


class VehicleStatus:
    def __init__(self, channel: Channel, style: Style, pause: Pause) -> None:
        self.channel, self.style, self.pause = channel, style, pause
        self.state: State | None = None
        self.position: Position | None = None  # the last usable one
        self.factsheet: Factsheet | None = None
        self.offline = "no state has come from it"  # any live state clears this
        self.odometer = 0.0
        self.skips_repeated_node = False
        self._heard_at = -math.inf
        self._factsheet_requests = 0

    @property
    def limits(self) -> ProtocolLimits:
        return self.factsheet.protocol_limits if self.factsheet else _NO_LIMITS

    @property
    def most_actions(self) -> int:
        """How many action states may pile up."""
        return min(_CLUTTER, self.limits.max_array_lens.action_states // 2 or _CLUTTER)

    def hear(self, state: State, now: float, travelling: bool) -> None:
        self.state, self._heard_at, self.offline = state, now, ""
        position = state.agv_position
        if position and not self._unlocated(state):
            if self.position and travelling:
                self.odometer += math.dist((position.x, position.y), (self.position.x, self.position.y))
            self.position = position
        self.channel.hear(state, now)
        self.pause.hear(state, now)

    @property
    def is_located(self) -> bool:
        return self.state is not None and not self._unlocated(self.state)

    def is_live(self, now: float) -> bool:
        return not self.offline and now - self._heard_at <= self._patience

    def trouble(self, now: float) -> tuple[Fault, str] | None:
        state = self.state
        if self.offline or not state:
            return Fault.DISCONNECTED, self.offline
        if not self.is_live(now):
            return Fault.DISCONNECTED, f"it has been silent for over {self._patience:g} s"
        if reason := self._unlocated(state):
            return Fault.STALE_POSE, reason
        if not state.takes_commands:
            return Fault.VEHICLE, f"it is in {state.operating_mode} mode"
        if state.safety_state.needs_reset:
            return Fault.VEHICLE, f"its emergency stop is on ({state.safety_state.e_stop})"
        if fatal := next((error for error in state.errors if error.error_level == "FATAL"), None):
            return Fault.VEHICLE, f"it has a fatal error: {fatal}"
        if self.pause.by_person:
            return Fault.VEHICLE, "it was paused at the vehicle; release it there, or stop and resume it by name"
        return None

    def keep_up(self, now: float) -> None:
        """Asks a quiet vehicle for its state, and keeps its list of instant actions short."""
        state, silent_after = self.state, self.style.profile.silent_after
        if self.offline or now - self._heard_at > self._patience - 0.7 * silent_after:
            self.channel.ask("stateRequest", None, now)
        elif not self.factsheet and self._factsheet_requests < _FACTSHEET_REQUESTS:
            self._factsheet_requests += self.channel.ask("factsheetRequest", state, now)
        if isinstance(state, State3) and self.is_live(now):
            most = min(_INSTANT_CLUTTER, self.limits.max_array_lens.instant_action_states // 2 or _INSTANT_CLUTTER)
            if len(state.instant_action_states) <= most:
                self.channel.forget("clearInstantActions")
            elif not self.pause.is_awaited:
                self.channel.ask("clearInstantActions", state, now)

    @property
    def _patience(self) -> float:
        """A vehicle that may not be asked, or stands with a list that asking would lengthen, may take its time."""
        state, silent_after = self.state, self.style.profile.silent_after
        left_alone = state and (
            not state.takes_commands or (len(state.actions) > self.most_actions and not state.driving)
        )
        return silent_after + (_STATE_INTERVAL if left_alone else 0.0)

    def _unlocated(self, state: State) -> str:
        position = state.agv_position
        if state.operating_mode == "STARTUP":
            return "it is starting up"
        if not position or not position.position_initialized:
            return "it does not know its position"
        if position.map_id != self.style.map_id:
            return f"it is on the map {printable(position.map_id)!r}, but its map_id is {self.style.map_id!r}"
        return ""
