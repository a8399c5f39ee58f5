"""The part of the floor that can do work: places and stations that all lead to each other."""

import numpy as np
from numpy.typing import NDArray

from rmfs_ros.roads.travel import TravelTimes
from rmfs_ros.warehouse.layout import Station


def served_places(travel: TravelTimes, station: Station) -> NDArray[np.bool_]:
    """For each waypoint: is it a place whose pod can go to the station and come back?"""
    there, back = travel.has_way_to(station.lane[0], loaded=True), travel.has_way_from(station.waypoint, loaded=True)
    served = travel.roadmap.is_place & there & back
    served[list(travel.blockage.kept_clear)] = False
    return served


class Reach:
    """Where a blockage cuts the floor in two, the part with more places goes on."""

    def __init__(self, travel: TravelTimes) -> None:
        served = {station: served_places(travel, station) for station in travel.roadmap.layout.all_stations}
        main = max(travel.roadmap.layout.stations, key=lambda station: served[station].sum())
        self.places = served[main].copy()
        self.can_join = np.zeros_like(self.places)
        self.chargers = np.zeros_like(self.places)
        if self.places.any():
            hub = int(np.where(self.places, travel.to_station(main), np.inf).argmin())
            # An unloaded robot at such a waypoint can get to every place in reach.
            self.can_join = travel.has_way_to(hub, loaded=False)
            there_and_back = self.can_join & travel.has_way_from(hub, loaded=False)
            self.places &= there_and_back
            chargers = list(travel.roadmap.layout.chargers)
            self.chargers[chargers] = there_and_back[chargers]
        self.stations = {
            station.name for station, places in served.items() if self.places.any() and (places >= self.places).all()
        }
