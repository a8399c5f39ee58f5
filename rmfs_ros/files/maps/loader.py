"""Loads a map in any of its formats, and makes sure that it describes a floor."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import TypeVar

from rmfs_ros.errors import InputError
from rmfs_ros.files.maps.rawsim import read_rawsim_map
from rmfs_ros.files.maps.yaml_map import read_yaml_map
from rmfs_ros.files.text import find_file
from rmfs_ros.garbage import rarely_collected
from rmfs_ros.generate.blocks import MAX_WAYPOINTS
from rmfs_ros.warehouse.layout import Layout

Item = TypeVar("Item", bound=Hashable)


@rarely_collected()
def read_map(name: str | Path, code_page: str | None = None) -> Layout:
    """`name` is a file, or the name of a bundled map. Whether robots can work on it is for `roads.faults` to say."""
    path = find_file(name, "maps")
    read = read_rawsim_map if path.suffix.lower() in (".xinst", ".xlayo", ".xml") else read_yaml_map
    layout = read(path, code_page)
    if cause := next(_contradictions(layout), None):
        raise InputError(f"{path}: {cause}")
    return layout


def _contradictions(layout: Layout) -> Iterator[str]:
    names, lanes, places = layout.names, set(layout.lanes), set(layout.places)
    if len(names) > MAX_WAYPOINTS:
        yield f"has more than the limit of {MAX_WAYPOINTS:,} waypoints"
    if not layout.stations:
        yield "there is no picking station"
    if not places:
        yield "there is no storage place"
    for point in _repeated(layout.points):
        twins = [name for name, other in zip(names, layout.points, strict=True) if other == point]
        yield f"waypoints {twins[0]} and {twins[1]} are both at {point}"
    yield from (f"a lane leads from {names[start]} to itself" for start, end in layout.lanes if start == end)
    yield from (f"two stations are called {name}" for name in _repeated(s.name for s in layout.all_stations))
    for waypoint in _repeated(waypoint for station in layout.all_stations for waypoint in station.lane):
        yield f"waypoint {names[waypoint]} is used twice by stations and their queues"
    for station in layout.all_stations:
        for waypoint in sorted(places.intersection(station.lane)):
            yield f"station {station.name}: {names[waypoint]} is a storage place too"
        for start, end in pairwise(station.lane):
            if (start, end) not in lanes:
                yield f"station {station.name}: its queue has no lane from {names[start]} to {names[end]}"
    for waypoint in sorted(set(layout.chargers) & places.union(*(each.lane for each in layout.all_stations))):
        yield f"charger {names[waypoint]} is a storage place or part of a station too"
    for pod, waypoint in layout.pods.items():
        if waypoint not in places:
            yield f"pod {pod} stands at {names[waypoint]}, which is not a storage place"
    yield from (f"two pods stand at {names[waypoint]}" for waypoint in _repeated(layout.pods.values()))
    yield from (f"two robots stand at {names[waypoint]}" for waypoint in _repeated(r.waypoint for r in layout.robots))
    if layout.pod_count > len(places):
        yield f"{layout.pod_count} pods do not fit on {len(places)} storage places"


def _repeated(items: Iterable[Item]) -> list[Item]:
    return [item for item, times in Counter(items).items() if times > 1]
