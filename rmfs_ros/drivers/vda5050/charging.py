"""Switches a vehicle's charging on at a charger, and off before its next order."""

import math

from rmfs_ros.drivers.vda5050.channel import Channel, our_action_type
from rmfs_ros.drivers.vda5050.incoming import State
from rmfs_ros.settings.vda5050 import Profile

_RETRY_AFTER = 30.0  # seconds, when charging has failed or the vehicle has ended it
SWITCHES = ("startCharging", "stopCharging")


class Charging:
    def __init__(self, channel: Channel, profile: Profile) -> None:
        self._channel, self._profile = channel, profile
        self.cannot_start = self.cannot_stop = ""
        self._asking: str | None = None
        self._asking_since = self._start_from = self._start_sent_at = -math.inf

    def switch_on(self, state: State, now: float) -> None:
        if self._profile.charging != "actions" or _is_switching(state):
            return
        if state.battery_state.charging:
            self._pause_trying("", now)
        elif now < self._start_from:
            return
        elif self._is_overdue("startCharging", now) or "FAILED" in self._channel.answers("startCharging", state):
            self._pause_trying(f"it does not charge: {state.last_error}", now)
        elif self._channel.ask("startCharging", state, now):
            self._start_sent_at = now

    def switch_off(self, state: State, now: float) -> bool:
        """Returns whether the vehicle is ready for an order."""
        if self._profile.charging != "actions":
            return True
        if _is_switching(state) or now - self._start_sent_at < self._profile.resend_after:
            return False
        if not state.battery_state.charging:
            self.let_be()
            return True
        if self._is_overdue("stopCharging", now):
            self.cannot_stop = f"it does not stop charging: {state.last_error}"
        self._channel.ask("stopCharging", state, now)
        return False

    def let_be(self) -> None:
        self.cannot_start = self.cannot_stop = ""
        self._asking, self._start_from = None, -math.inf

    def _pause_trying(self, failure: str, now: float) -> None:
        self.cannot_start, self._asking, self._start_from = failure, None, now + _RETRY_AFTER

    def _is_overdue(self, action_type: str, now: float) -> bool:
        if self._asking != action_type:
            self._asking, self._asking_since = action_type, now
            self._channel.forget(action_type)
        return now - self._asking_since > self._profile.silent_after


def _is_switching(state: State) -> bool:
    return any(not each.ended and our_action_type(each.action_id) in SWITCHES for each in state.actions)
