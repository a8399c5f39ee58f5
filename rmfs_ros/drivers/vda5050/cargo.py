"""Which pod a vehicle carries. It may not sense a load at all, or not know its name."""

from collections.abc import Container

from rmfs_ros.drivers.vda5050.incoming import State
from rmfs_ros.journal import Record
from rmfs_ros.messages.robots import UNKNOWN_POD
from rmfs_ros.settings.vda5050 import Profile


class Cargo:
    """A pick or drop may work although the driver never hears so, so the last one is remembered, across restarts."""

    def __init__(self, profile: Profile, pods: Container[str], stored: Record) -> None:
        self._profile, self._pods = profile, pods
        self.pod: str = stored.get("pod", "")
        self._action_id: str = stored.get("action_id", "")
        self._expected: str = stored.get("expected", "")  # the pod after that action

    def record(self) -> Record:
        return {"pod": self.pod, "action_id": self._action_id, "expected": self._expected}

    def expect(self, action_id: str, pod: str) -> None:
        self._action_id, self._expected = action_id, pod

    def conclude(self, pod: str, finished: bool, state: State) -> None:
        if finished:
            self.pod = pod
        self._sense(state)
        self.expect("", "")

    def hear(self, state: State) -> None:
        if self._action_id and state.status_of(self._action_id) == "FINISHED":
            self.conclude(self._expected, True, state)
        else:
            self._sense(state)

    def _sense(self, state: State) -> None:
        if state.loads is None and not self._profile.omits_empty_loads:
            return
        if not state.loads:
            self.pod = ""
        elif self._profile.load_ids and (name := state.loads[0].load_id) and name in self._pods:
            self.pod = name
        else:
            self.pod = self.pod or self._expected or UNKNOWN_POD
        if self.pod and self._expected:
            self.expect("", "")
