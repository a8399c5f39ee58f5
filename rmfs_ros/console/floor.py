"""The floor as the pages draw it."""

import base64
import io
from functools import lru_cache
from typing import Any

from PIL import Image

from rmfs_ros.warehouse.layout import Layout
from rmfs_ros.warehouse.occupancy import OCCUPIED, UNKNOWN, OccupancyGrid

_OPACITY = {OCCUPIED: 170, UNKNOWN % 256: 14}


def describe_floor(layout: Layout) -> dict[str, Any]:
    kinds = (("pick", layout.stations), ("put", layout.replenishment_stations))
    return {
        "name": layout.name,
        "waypoints": layout.points,
        "names": layout.names,
        "lanes": layout.lanes,
        "places": layout.places,
        "walls": layout.walls,
        "image": layout.image and _describe_image(layout.image),
        "chargers": layout.chargers,
        "pod_radius": layout.pod_radius,
        "robot_radius": layout.robot_limits.radius,
        "stations": [
            {"name": each.name, "kind": kind, "waypoint": each.waypoint, "queue": each.queue, "capacity": each.capacity}
            for kind, stations in kinds
            for each in stations
        ],
    }


@lru_cache(maxsize=1)
def _describe_image(grid: OccupancyGrid) -> dict[str, Any]:
    """A PNG whose first row is the bottom one, and in which free floor is transparent."""
    image, png = Image.frombytes("P", grid.cells.shape[::-1], grid.data), io.BytesIO()
    image.putpalette([147, 163, 184] * 256)
    image.save(png, "PNG", transparency=bytes(_OPACITY.get(value, 0) for value in range(256)))
    url = f"data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"
    return {"url": url, "resolution": grid.resolution, "origin": grid.origin}
