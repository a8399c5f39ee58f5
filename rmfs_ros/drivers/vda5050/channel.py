"""Everything that is sent to one vehicle: headers, ids, and instant actions that are repeated until they work."""

import json
import math
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime, timezone
from typing import Any, NamedTuple

from rmfs_ros.drivers.vda5050.incoming import State
from rmfs_ros.settings.vda5050 import Profile

Json = dict[str, Any]
_OURS = "rmfs-"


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

    @property
    def prefix(self) -> str:
        return f"{self.interface}/v2/{self.manufacturer}/{self.serial_number}"


def our_action_type(action_id: str) -> str:
    """Ids end in their type, so that a restarted driver knows its own pause. Empty for anybody else's action."""
    return action_id.rpartition("-")[2] if action_id.startswith(_OURS) else ""


class Channel:
    def __init__(self, address: Address, profile: Profile, outside: Outside) -> None:
        self.address, self._profile, self._outside = address, profile, outside
        self._stem = f"{_OURS}{int(outside.utc() * 1000):x}"
        self._ids = 0
        self._header_ids: Counter[str] = Counter()
        self._asked_at: dict[str, float] = {}
        self._action_ids: defaultdict[str, deque[str]] = defaultdict(lambda: deque(maxlen=20))

    def new_id(self, kind: str) -> str:
        self._ids += 1
        return f"{self._stem}-{self._ids}-{kind}"

    def action(self, action_type: str, blocking: str, parameters: Mapping[str, object] | None = None) -> Json:
        action: Json = {"actionType": action_type, "actionId": self.new_id(action_type), "blockingType": blocking}
        if parameters:
            action["actionParameters"] = [{"key": key, "value": value} for key, value in parameters.items()]
        return action

    def publish(self, topic: str, body: Json) -> None:
        moment = datetime.fromtimestamp(self._outside.utc(), timezone.utc)
        header = {
            "headerId": self._header_ids[topic] % 2**32,
            "timestamp": f"{moment:%Y-%m-%dT%H:%M:%S}.{moment.microsecond // 10_000:02}Z",
            "version": self._profile.version,
            "manufacturer": self.address.manufacturer,
            "serialNumber": self.address.serial_number,
        }
        self._header_ids[topic] += 1
        payload = json.dumps(header | body, separators=(",", ":"), allow_nan=False)
        self._outside.publish(Packet(f"{self.address.prefix}/{topic}", payload.encode()))

    def ask(self, action_type: str, state: State | None, now: float, parameters: Json | None = None) -> bool:
        """Sends an instant action, unless the last one is recent or the vehicle is working on one."""
        under_way = state and self.answers(action_type, state) - {"FINISHED", "FAILED"}
        if under_way or now - self._asked_at.get(action_type, -math.inf) < self._profile.resend_after:
            return False
        # A blocking one could queue behind a lift, and a pause must not wait.
        action = self.action(action_type, "NONE", parameters)
        self._asked_at[action_type] = now
        self._action_ids[action_type].append(action["actionId"])
        self.publish("instantActions", {self._profile.instant_actions_key: [action]})
        return True

    def answers(self, action_type: str, state: State) -> set[str]:
        """The statuses of the recent actions of this type."""
        ids = self._action_ids[action_type]
        return {action.action_status for action in state.action_states if action.action_id in ids}

    def forget(self, action_type: str) -> None:
        """Those sent so far no longer count, and the next one goes out at once."""
        self._asked_at.pop(action_type, None)
        self._action_ids[action_type].clear()
