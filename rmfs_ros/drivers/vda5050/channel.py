"""Everything that is sent to one vehicle: headers, ids, and instant actions that are repeated until they work."""

import json
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime, timezone
from typing import Any, NamedTuple

from rmfs_ros.drivers.vda5050.dialect import dialect_of
from rmfs_ros.drivers.vda5050.incoming import State
from rmfs_ros.settings.vda5050 import Profile

Json = dict[str, Any]
_OURS = "rmfs-"
_PROMPT_TRIES = 3  # of an action that the vehicle answers to no effect; then the waits double
_LONGEST_WAIT = 60.0
_SHARE_OF_SILENCE = 0.25  # the wait between requests to a silent vehicle, which may hear and list them all


class Packet(NamedTuple):
    """One MQTT message."""

    topic: str
    payload: bytes
    retained: bool = False


@dataclass(frozen=True)
class Outside:
    """The driver's ways out. `complain` takes a subject and a text; `utc` gives Unix time, for timestamps only."""

    publish: Callable[[Packet], None]
    complain: Callable[[str, str], None]
    utc: Callable[[], float]


class Address(NamedTuple):
    interface: str
    manufacturer: str
    serial_number: str
    major: int

    @property
    def prefix(self) -> str:
        return f"{self.interface}/v{self.major}/{self.manufacturer}/{self.serial_number}"


def our_action_type(action_id: str) -> str:
    """Ids end in their type, so that a restarted driver knows its own pause. Empty for anybody else's action."""
    return action_id.rpartition("-")[2] if action_id.startswith(_OURS) else ""


@dataclass
class _Request:
    """The recent instant actions of one type, by id, with the status of those that have ended."""

    sent: dict[str, str] = field(default_factory=dict)
    sent_at: float = -math.inf
    in_vain: int = 0


class Channel:
    """A vehicle lists every instant action that it gets, so one that has no effect is repeated ever more seldom."""

    def __init__(self, address: Address, profile: Profile, outside: Outside) -> None:
        self.address, self._profile, self._outside = address, profile, outside
        self.dialect = dialect_of(profile)
        self._stem = f"{_OURS}{int(outside.utc() * 1000):x}"
        self._ids = 0
        self._header_ids: Counter[str] = Counter()
        self._requests: defaultdict[str, _Request] = defaultdict(_Request)
        self._heard_at: float | None = None
        self._situation: object = None

    def new_id(self, kind: str) -> str:
        self._ids += 1
        return f"{self._stem}-{self._ids}-{kind}"

    def action(self, action_type: str, blocking: str, parameters: Mapping[str, object] | None = None) -> Json:
        kind = self.dialect.word(action_type)
        action: Json = {"actionType": kind, "actionId": self.new_id(action_type), "blockingType": blocking}
        if parameters:
            action["actionParameters"] = [{"key": key, "value": value} for key, value in parameters.items()]
        return action

    def publish(self, topic: str, body: Json) -> None:
        moment = datetime.fromtimestamp(self._outside.utc(), timezone.utc)
        header = {
            "headerId": self._header_ids[topic] % 2**32,
            "timestamp": f"{moment:%Y-%m-%dT%H:%M:%S.%f}"[: self.dialect.second_digits - 6] + "Z",
            "version": self._profile.version,
            "manufacturer": self.address.manufacturer,
            "serialNumber": self.address.serial_number,
        }
        self._header_ids[topic] += 1
        payload = json.dumps(header | body, separators=(",", ":"), allow_nan=False)
        self._outside.publish(Packet(f"{self.address.prefix}/{topic}", payload.encode()))

    def hear(self, state: State | None, now: float) -> None:
        """Takes a sign of life. With any change in how the vehicle is, what was in vain may work."""
        self._heard_at = now
        if state is None:
            return
        errors, charging = {error.error_type for error in state.errors}, state.battery_state.charging
        situation = errors, state.operating_mode, state.safety_state, state.paused, state.driving, charging
        ended = {action.action_id: action.action_status for action in state.actions if action.ended}
        for request in self._requests.values():
            request.sent.update({key: ended[key] for key in request.sent if key in ended})
            if situation != self._situation:
                request.in_vain = 0
        self._situation = situation

    def ask(self, action_type: str, state: State | None, now: float, parameters: Json | None = None) -> bool:
        """Sends an instant action, unless the last one is recent or the vehicle is working on one."""
        request = self._requests[action_type]
        if self._heard_at is None:
            self._heard_at = now
        doubled = self._profile.resend_after * 2 ** min(max(request.in_vain - _PROMPT_TRIES, 0), 20)
        wait = max(min(doubled, _LONGEST_WAIT), (now - self._heard_at) * _SHARE_OF_SILENCE)
        if now - request.sent_at < wait or (state and self.answers(action_type, state) - {"FINISHED", "FAILED"}):
            return False
        # A blocking one could queue behind a lift, and a pause must not wait.
        action = self.action(action_type, "NONE", parameters)
        recent = list(request.sent.items())[-19:]
        if recent and recent[-1][1] and action_type != "stateRequest":
            request.in_vain += 1
        request.sent, request.sent_at = {**dict(recent), action["actionId"]: ""}, now
        self.publish("instantActions", {self._profile.instant_actions_key: [action]})
        return True

    def has_asked(self, action_type: str) -> bool:
        return bool(self._requests[action_type].sent)

    def answers(self, action_type: str, state: State) -> set[str]:
        """The statuses of the recent actions of this type."""
        sent = self._requests[action_type].sent
        listed = {action.action_status for action in state.actions if action.action_id in sent} if sent else set()
        return {*listed, *sent.values()} - {""}

    def forget(self, *action_types: str) -> None:
        """Those sent so far no longer count, and the next one goes out at once."""
        for action_type in action_types:
            self._requests.pop(action_type, None)
