"""Whose a vehicle's pause is. The state has one flag for all pauses, and `stopPause` may end a person's too."""

from rmfs_ros.drivers.vda5050.channel import Channel, our_action_type
from rmfs_ros.drivers.vda5050.incoming import State

_SWITCHES = ("startPause", "stopPause")
_TAKES_EFFECT = 2.0  # seconds from a startPause, after which a vehicle that is not paused has lost or ignored it


class Pause:
    """A pause is the driver's only if it began in answer to the driver's `startPause`. In doubt it is a person's.

    `held_in` is the vehicle's order id while it is the driver's, and so tells a restarted driver the same.
    """

    def __init__(self, channel: Channel, held_in: str | None, remembered: bool) -> None:
        self._channel, self._remembered = channel, remembered
        self.held_in = held_in
        self.active = False
        self._asked_at: float | None = None
        self._last_ended: str | None = None
        self._keeps_actions = False  # some vehicles list an action's end only once, and that may be lost

    @property
    def by_person(self) -> bool:
        return self.active and self.held_in is None

    @property
    def is_awaited(self) -> bool:
        return self._asked_at is not None and not self.active

    def hear(self, state: State, now: float) -> None:
        ended = [action.action_id for action in state.actions if action.action_status == "FINISHED"]
        self._keeps_actions = self._keeps_actions or self._last_ended in ended
        self._last_ended = ended[-1] if ended else None
        switch = next((kind for kind in map(our_action_type, reversed(ended)) if kind in _SWITCHES), None)
        before = self.active
        if state.paused is not None:
            self.active = state.paused
        elif switch:
            self.active = switch == "startPause"
        if not self.active:
            self.held_in = None
            if before or self._has_lapsed(state, now):
                self._asked_at = None
            if before:
                self._channel.forget("startPause", "stopPause")
        elif state.paused is None or (not before and self._is_answer(state, switch)):
            self.held_in = state.order_id
        elif self.held_in not in (None, state.order_id):  # it has rebooted, and was paused again
            self.held_in = state.order_id if switch == "startPause" else None
        elif "FINISHED" in self._channel.answers("stopPause", state):  # it was released, and paused again
            self.held_in = None
        self._remembered = True

    def start(self, state: State | None, now: float) -> None:
        """`state` is None while the vehicle is out of reach. No pause is put on top of a person's."""
        if self.by_person:
            return
        if releasing := self._channel.has_asked("stopPause"):
            self._channel.forget("startPause", "stopPause")
        if (releasing or not (self.active and state)) and self._channel.ask("startPause", state, now):
            self._asked_at = now

    def end(self, state: State | None, now: float) -> None:
        if self.active and self.held_in is not None and state:
            self._channel.ask("stopPause", state, now)

    def take_over(self, state: State) -> None:
        """An operator who stops this very vehicle answers for its pause from then on."""
        if self.by_person:
            self.held_in = state.order_id
            self._channel.forget("stopPause")

    def _is_answer(self, state: State, switch: str | None) -> bool:
        if self._asked_at is None:
            return not self._remembered and switch == "startPause"
        answers = self._channel.answers("startPause", state)
        return bool(answers - {"FAILED"}) or not (answers or self._keeps_actions)

    def _has_lapsed(self, state: State, now: float) -> bool:
        overdue = self._asked_at is not None and now - self._asked_at > _TAKES_EFFECT
        return overdue and self._channel.answers("startPause", state) <= {"FINISHED", "FAILED"}
