"""Which pod a vehicle carries. It may not sense a load at all, or not know its name."""

from collections.abc import Container

from rmfs_ros.drivers.vda5050.incoming import State
from rmfs_ros.messages.robots import UNKNOWN_POD
from rmfs_ros.settings.vda5050 import Profile


class Cargo:
    def __init__(self, profile: Profile, pods: Container[str]) -> None:
        self._profile, self._pods = profile, pods
        self.pod = ""
        self.expected = ""  # the pod of the last pick, which may have worked although we never heard so

    def hear(self, state: State) -> None:
        if state.loads is None and not self._profile.omits_empty_loads:
            return
        if not state.loads:
            self.pod = ""
        elif self._profile.load_ids and (name := state.loads[0].load_id) and name in self._pods:
            self.pod = name
        else:
            self.pod = self.pod or self.expected or UNKNOWN_POD
        if self.pod:
            self.expected = ""
