"""The floor as the pages draw it."""

from typing import Any

from rmfs_ros.warehouse.layout import Layout


def describe_floor(layout: Layout) -> dict[str, Any]:
    kinds = (("pick", layout.stations), ("put", layout.replenishment_stations))
    return {
        "name": layout.name,
        "waypoints": layout.points,
        "names": layout.names,
        "lanes": layout.lanes,
        "places": layout.places,
        "walls": layout.walls,
        "chargers": layout.chargers,
        "pod_radius": layout.pod_radius,
        "robot_radius": layout.robot_limits.radius,
        "stations": [
            {"name": each.name, "kind": kind, "waypoint": each.waypoint, "queue": each.queue, "capacity": each.capacity}
            for kind, stations in kinds
            for each in stations
        ],
    }
