"""Which free place a pod is parked at (PR)."""

import numpy as np
from numpy.typing import NDArray

from rmfs_ros.messages.robots import NOWHERE
from rmfs_ros.roads.shortest import Seconds
from rmfs_ros.roads.travel import TravelTimes
from rmfs_ros.warehouse.scenario import Scenario

MEMORY = 5  # visits for each pod of the floor, after which one counts for a third


def nearest(seconds: Seconds, allowed: NDArray[np.bool_]) -> int:
    offers = np.where(allowed, seconds, np.inf)
    best = int(offers.argmin())
    return best if offers[best] < np.inf else NOWHERE


class NearestParking:
    """The paper's rule: the shortest loaded travel time."""

    def __init__(self, scenario: Scenario, travel: TravelTimes) -> None:
        pass

    def note_visit(self, pod: str) -> None:
        """Called when a pod arrives at a picking station."""

    def choose(self, pod: str, seconds: Seconds, allowed: NDArray[np.bool_]) -> int:
        return nearest(seconds, allowed)


class DemandParking(NearestParking):
    """Ranks pods by their recent visits, and places by their way to the stations and back.

    A pod leaves the places that are better than its own rank to the pods that are wanted more.
    """

    def __init__(self, scenario: Scenario, travel: TravelTimes) -> None:
        layout = scenario.layout
        trips = [travel.to_station(each) + travel.from_waypoint(each.waypoint, True) for each in layout.stations]
        self._remoteness = np.nan_to_num(np.mean(trips, axis=0), posinf=0.0)
        self._by_rank = np.sort(self._remoteness[list(layout.places)])
        self._number = {pod: number for number, pod in enumerate(scenario.pods)}
        self._visits = np.zeros(len(self._number))

    def note_visit(self, pod: str) -> None:
        self._visits *= 1 - 1 / (MEMORY * max(1, len(self._visits)))
        number = self._number_of(pod)
        self._visits[number] += 1

    def choose(self, pod: str, seconds: Seconds, allowed: NDArray[np.bool_]) -> int:
        number = self._number_of(pod)
        deserved = self._by_rank[min(int((self._visits > self._visits[number]).sum()), len(self._by_rank) - 1)]
        return nearest(seconds + np.maximum(0, deserved - self._remoteness), allowed)

    def _number_of(self, pod: str) -> int:
        if pod not in self._number:  # it was added while running
            self._number[pod], self._visits = len(self._visits), np.append(self._visits, 0.0)
        return self._number[pod]


RULES = {"nearest": NearestParking, "demand": DemandParking}
