"""What is wrong with a layout. One with no fault meets the conditions of the argument against deadlock."""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from rmfs_ros.errors import listed
from rmfs_ros.garbage import rarely_collected
from rmfs_ros.roads.clashes import TOLERANCE
from rmfs_ros.roads.obstacles import name_lanes, tight_lanes
from rmfs_ros.roads.reach import Reach
from rmfs_ros.roads.roadmap import BARRED, OPEN_FLOOR, Roadmap
from rmfs_ros.roads.travel import TravelTimes
from rmfs_ros.warehouse.layout import Layout, Station


class Fault(NamedTuple):
    message: str
    waypoints: tuple[int, ...]


@rarely_collected()
def find_faults(layout: Layout, robots: int) -> list[Fault]:
    if not (layout.stations and layout.places and layout.lanes):
        return [Fault("a map needs at least one picking station, one storage place and one lane", ())]
    if repeated := [lane for lane in layout.lanes if layout.points[lane[0]] == layout.points[lane[1]]]:
        return list(_naming(layout, "lanes of no length", sorted({end for lane in repeated for end in lane})))
    travel = TravelTimes(layout)
    return [
        *_walls(layout),
        *_obstacles(layout),
        *_zones(layout),
        *_narrow_lanes(travel.roadmap),
        *(fault for station in layout.all_stations for fault in _queue(travel.roadmap, station)),
        *_connections(travel),
        *_fleet(travel.roadmap, robots),
    ]


def _naming(layout: Layout, what: str, waypoints: Sequence[int]) -> Iterator[Fault]:
    if waypoints:
        yield Fault(f"{what}: {listed(layout.names[waypoint] for waypoint in waypoints)}", tuple(waypoints))


def _walls(layout: Layout) -> Iterator[Fault]:
    if not layout.walls:
        return
    ends = np.array(layout.lanes)
    walls = shapely.STRtree(
        [shapely.Polygon(wall) if len(wall) > 2 else shapely.LineString(wall) for wall in layout.walls]
    )
    lanes = shapely.linestrings(np.array(layout.points)[ends])
    close, _ = walls.query(lanes, predicate="dwithin", distance=layout.loaded_radius - TOLERANCE)
    what = f"lanes too narrow for a loaded robot, which needs {layout.loaded_radius:g} m to a wall"
    yield from _naming(layout, what, np.unique(ends[close]).tolist())


def _obstacles(layout: Layout) -> Iterator[Fault]:
    if layout.image and layout.image.checked and (lanes := [each for each in tight_lanes(layout) if not each.metres]):
        message = f"lanes that cross an obstacle of {layout.image.file.name}: {name_lanes(layout, lanes)}"
        advice = "move them, erase what is no longer there, or set `image: {file: ..., check: false}`"
        yield Fault(f"{message}; {advice}", tuple(dict.fromkeys(end for each in lanes for end in each.lane)))


def _zones(layout: Layout) -> Iterator[Fault]:
    """Otherwise this would come to light only when somebody needs the zone closed."""
    if not layout.zones:
        return
    lanes = shapely.multilinestrings(np.array(layout.points)[np.array(layout.lanes)])
    for name, corners in layout.zones.items():
        if not shapely.dwithin(shapely.Polygon(corners), lanes, layout.loaded_radius - TOLERANCE):
            yield Fault(f"no lane comes near zone {name}; its corners are waypoints, or [x, y] in metres", ())


def _narrow_lanes(roadmap: Roadmap) -> Iterator[Fault]:
    """Floor beside a place or a queue may lead to it, but not past it."""
    layout, zones = roadmap.layout, roadmap.zones_loaded.tolist()
    ends = {*layout.places, *layout.chargers}
    cores = {*ends, *(waypoint for station in layout.all_stations for waypoint in station.lane)}
    neighbours: list[set[int]] = [set() for _ in zones]
    for tail, head in layout.lanes:
        neighbours[tail].add(head)
        neighbours[head].add(tail)
    narrow = {waypoint for waypoint, zone in enumerate(zones) if zone == BARRED}
    margins = {waypoint for waypoint, zone in enumerate(zones) if zone >= 0 and waypoint not in cores}
    while margins:
        stretch = [margins.pop()]
        for waypoint in stretch:
            joined = {other for other in neighbours[waypoint] & margins if zones[other] == zones[waypoint]}
            margins -= joined
            stretch += joined
        ways_out = {other for waypoint in stretch for other in neighbours[waypoint] if zones[other] != zones[waypoint]}
        if len(ways_out) > 1 and zones[stretch[0]] in ends:
            narrow.update(stretch)
    what = (
        f"lanes too narrow for a loaded robot, which needs {2 * layout.loaded_radius:g} m to a parked or queueing pod"
    )
    yield from _naming(layout, what, sorted(narrow))


def _queue(roadmap: Roadmap, station: Station) -> Iterator[Fault]:
    layout, lane = roadmap.layout, station.lane
    gaps = [end for pair in itertools.pairwise(lane) if pair not in roadmap.lane_between for end in pair]
    yield from _naming(layout, f"the queue of {station.name} lacks a lane between", gaps)
    index = {waypoint: position for position, waypoint in enumerate(lane)}
    pinched = []
    for waypoint in sorted(roadmap.around(lane)):
        near = sorted(index[other] for other in roadmap.clashes[waypoint] if other in index)
        at_an_end = waypoint in index or near[0] == 0 or near[-1] == len(lane) - 1
        if near[-1] - near[0] >= len(near) or not at_an_end:
            pinched.append(waypoint)
    yield from _naming(layout, f"lanes too narrow for a loaded robot beside the queue of {station.name}", pinched)


def _connections(travel: TravelTimes) -> Iterator[Fault]:
    roadmap, layout, reach = travel.roadmap, travel.roadmap.layout, Reach(travel)
    for station in layout.all_stations:
        if station.name not in reach.stations:
            message = f"pods cannot travel from all places to station {station.name} and back"
            yield Fault(message, station.lane)
    entered = np.zeros(roadmap.size, dtype=np.bool_)
    for station in layout.stations:
        entered |= travel.has_way_from(station.waypoint, loaded=True)
    unreachable = roadmap.is_place & ~entered
    what = "unreachable places (a loaded robot drives through no other place or queue)"
    yield from _naming(layout, what, np.flatnonzero(unreachable).tolist())
    if reach.places.any():
        aisles = entered & (roadmap.zones_loaded == OPEN_FLOOR)
        traps = (aisles & ~reach.can_join) | (roadmap.is_place & entered & ~reach.places)
        yield from _naming(
            layout,
            "traps, which a robot can enter but not leave (unloaded robots drive through no queue)",
            np.flatnonzero(traps).tolist(),
        )
        cut_off = [charger for charger in layout.chargers if not reach.chargers[charger]]
        yield from _naming(layout, "chargers that a robot cannot reach and leave", cut_off)
        stuck = [robot.waypoint for robot in layout.robots if not reach.can_join[robot.waypoint]]
        yield from _naming(layout, "robots start where no lane leads on", stuck)


def _fleet(roadmap: Roadmap, robots: int) -> Iterator[Fault]:
    layout = roadmap.layout
    if robots > len(layout.places):
        yield Fault(
            f"{robots} robots are more than the floor can hold: each needs one of its {len(layout.places)} places", ()
        )
    starts = [robot.waypoint for robot in layout.robots[:robots]]
    crowded = [start for start in starts if sum(other in roadmap.clashes[start] for other in starts) > 1]
    yield from _naming(layout, "robots start too close to each other", crowded)
