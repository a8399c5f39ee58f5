"""Where pods stand, as far as the path planner has heard or seen."""

from collections.abc import Iterable

from rmfs_ros.messages.robots import NOWHERE, UNKNOWN_POD
from rmfs_ros.messages.tasks import FleetUpdate, PodStatus


class PodPlaces:
    """The task allocator's word, and what robots have lowered since: its update on that may be late or lost."""

    def __init__(self) -> None:
        self.known = False
        self._heard: dict[str, int] = {}
        self._lowered: dict[str, int] = {}
        self._carriers: dict[str, str] = {}  # by pod; a lost robot's load is unavailable, and names no robot
        self._last_on: dict[int, str] = {}  # the pod that was last parked on each place

    def hear(self, update: FleetUpdate) -> set[int]:
        """Returns the places where a pod now stands that did not."""
        news = set()
        self.known |= update.whole
        for pod in update.pods:
            standing = pod.status in (PodStatus.PARKED, PodStatus.AWAITING_ROBOT)
            if standing and self._heard.get(pod.pod) != pod.waypoint:
                news.add(pod.waypoint)
            self._heard[pod.pod] = NOWHERE if pod.status == PodStatus.TO_STATION else pod.waypoint
            if pod.status != PodStatus.UNAVAILABLE:
                self._carriers[pod.pod] = "" if standing else pod.robot
            if standing:
                self._last_on[pod.waypoint] = pod.pod
            if standing or pod.waypoint == NOWHERE:
                self._lowered.pop(pod.pod, None)
        return news

    def note_load(self, before: str, after: str, waypoint: int) -> None:
        self._lowered.pop(after, None)
        if before:
            self._lowered[before], self._last_on[waypoint] = waypoint, before

    def load_of(self, robot: str, reported: str) -> str:
        """A restarted driver knows that its robot is loaded, but not with what."""
        carried = (pod for pod, carrier in self._carriers.items() if carrier == robot)
        return next(carried, reported) if reported == UNKNOWN_POD else reported

    def pod_on(self, place: int) -> str:
        """It may have been lifted since."""
        pod = self._last_on.get(place, "")
        return pod if place in (self._heard.get(pod), self._lowered.get(pod)) else ""

    def standing(self, carried: Iterable[str]) -> dict[int, str]:
        """The pod on each waypoint that has one."""
        aloft = set(carried)
        if UNKNOWN_POD in aloft:
            aloft |= {pod for pod, carrier in self._carriers.items() if carrier}
        places = (*self._heard.items(), *self._lowered.items())
        return {place: pod for pod, place in places if pod not in aloft and place != NOWHERE}
