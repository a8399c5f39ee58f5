"""What it costs to bring a pod to a station, and what the pod is worth to the whole backlog."""

from collections.abc import Mapping

import numpy as np

from rmfs_ros.assignment.backlog import Numbers
from rmfs_ros.assignment.snapshot import Snapshot
from rmfs_ros.messages.tasks import PodStatus
from rmfs_ros.warehouse.scenario import Scenario

VISIT = 60.0  # seconds for fetching, lifting and queueing, wherever the pod stands
HAND_ON = 0.3  # the share of a trip that is left when a pod comes straight from another station
HELD_UP = 0.5  # the share of that station's work for which it has to be waited for
NO_WAY = 3600.0  # seconds that stand for no way at all


class Trips:
    """Loaded travel times. Closed lanes are not taken into account."""

    def __init__(self, scenario: Scenario) -> None:
        from rmfs_ros.roads.travel import TravelTimes  # loads numba, which the other rules can do without

        layout, self._first_places = scenario.layout, scenario.pods
        self._seconds: dict[str, Numbers] = {}
        self.typical = dict.fromkeys((station.name for station in layout.stations), 0.0)
        if layout.places:
            travel = TravelTimes(layout)
            for station in layout.stations:
                seconds = self._seconds[station.name] = np.minimum(travel.to_station(station), NO_WAY, dtype=float)
                self.typical[station.name] = float(np.median(seconds[list(layout.places)]))

    def seconds(self, snapshot: Snapshot, pod: str, station: str) -> float:
        state = snapshot.pods.get(pod)
        place = state.waypoint if state else self._first_places.get(pod)
        if place is None or station not in self._seconds or (state and state.status == PodStatus.TO_STATION):
            return self.typical[station]
        return float(self._seconds[station][place])


class VisitCosts:
    def __init__(self, snapshot: Snapshot, trips: Trips, sku_worth: Numbers, ahead: Mapping[str, float]) -> None:
        """`ahead` gives the seconds of work that each station has coming."""
        self._snapshot, self._trips, self._sku_worth = snapshot, trips, sku_worth
        self._held_up: dict[str, float] = {}
        for station in snapshot.stations:
            for pod in station.pods:
                self._held_up[pod] = self._held_up.get(pod, 0.0) + ahead[station.name]
        self._worth: dict[str, float] = {}

    def worth(self, pod: str) -> float:
        """A pod that holds a part of a SKU's demand has that part of its worth."""
        if pod not in self._worth:
            backlog, worth = self._snapshot.backlog, 0.0
            for sku, units in self._snapshot.contents[pod].items():
                number = backlog.sku_number.get(sku)
                if number is not None and (of_sku := self._sku_worth[number]):
                    worth += of_sku * min(1.0, units / backlog.demand_by_sku[number])
            self._worth[pod] = float(worth)
        return self._worth[pod]

    def seconds(self, pod: str, station: str) -> float:
        """A pod that another station wants is handed on, which spares a trip, but it may be held up there."""
        if pod in self._held_up:
            return HAND_ON * (VISIT + self._trips.typical[station]) + HELD_UP * self._held_up[pod]
        return VISIT + self._trips.seconds(self._snapshot, pod, station)
