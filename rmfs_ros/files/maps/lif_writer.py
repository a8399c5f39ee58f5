"""Writes a layout as LIF, for the makers of vehicles. Its node and edge ids are those of the VDA 5050 orders."""

import json
from collections.abc import Iterator, Mapping
from datetime import datetime, timezone
from pathlib import Path
from typing import Any

from rmfs_ros import __version__
from rmfs_ros.errors import InputError
from rmfs_ros.settings.fleet import Fleet
from rmfs_ros.settings.vda5050 import Profile, find_profile
from rmfs_ros.warehouse.layout import Layout

Json = dict[str, Any]
_CREATOR = "rmfs_ros"


def write_lif(layout: Layout, fleet: Fleet | None, path: Path) -> None:
    """Replaces only a file of its own making, as the site's own LIF file holds more than a layout does."""
    try:
        if path.is_file() and path.stat().st_size and f'"creator": "{_CREATOR} '.encode() not in path.read_bytes():
            raise InputError(f"{path}: was not written by {_CREATOR}, and is left as it is; choose another name")
        path.write_text(_format(layout, fleet), encoding="utf-8")
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


def _format(layout: Layout, fleet: Fleet | None) -> str:
    """Each maker in `fleet` gets a vehicle type, with the actions of its profile."""
    profiles = fleet.profiles if fleet else {}
    vehicles = [entry for entry in fleet.robots.values() if entry.driver == "vda5050"] if fleet else []
    types = {entry.manufacturer: find_profile(entry.profile, profiles) for entry in vehicles} or {"robot": Profile()}
    map_id = vehicles[0].map_id if vehicles else "map"
    meta = {
        "projectIdentification": layout.name,
        "creator": f"{_CREATOR} {__version__}",
        "exportTimestamp": datetime.now(timezone.utc).strftime("%Y-%m-%dT%H:%M:%S.00Z"),
        "lifVersion": "1.0.0",
    }
    floor = {
        "layoutId": layout.name,
        "layoutVersion": "1",
        "nodes": list(_nodes(layout, types, map_id)),
        "edges": list(_edges(layout, types)),
        "stations": list(_stations(layout)),
    }
    return json.dumps({"metaInformation": meta, "layouts": [floor]}, indent=1, ensure_ascii=False) + "\n"


def _nodes(layout: Layout, types: Mapping[str, Profile], map_id: str) -> Iterator[Json]:
    places, chargers = set(layout.places), set(layout.chargers)
    for waypoint, (name, (x, y)) in enumerate(zip(layout.names, layout.points, strict=True)):
        properties = []
        for vehicle_type, profile in types.items():
            actions = []
            if waypoint in places:
                actions = [_action("pick", profile.pick_parameters), _action("drop", profile.drop_parameters)]
            elif waypoint in chargers and profile.charging == "actions":
                actions = [_action("startCharging", {}), _action("stopCharging", {})]
            properties.append({"vehicleTypeId": vehicle_type, **({"actions": actions} if actions else {})})
        position = {"x": x, "y": y}
        yield {"nodeId": name, "mapId": map_id, "nodePosition": position, "vehicleTypeNodeProperties": properties}


def _action(kind: str, parameters: Mapping[str, object]) -> Json:
    texts = {key: value if isinstance(value, str) else json.dumps(value) for key, value in parameters.items()}
    return {
        "actionType": kind,
        "requirementType": "CONDITIONAL",
        "blockingType": "HARD",
        "actionParameters": [{"key": key, "value": text} for key, text in texts.items()],
    }


def _edges(layout: Layout, types: Mapping[str, Profile]) -> Iterator[Json]:
    forwards = {"vehicleOrientation": 0.0, "orientationType": "TANGENTIAL", "rotationAllowed": False}
    for tail, head in layout.lanes:
        start, end = layout.names[tail], layout.names[head]
        yield {
            "edgeId": f"{start}:{end}",
            "startNodeId": start,
            "endNodeId": end,
            "vehicleTypeEdgeProperties": [{"vehicleTypeId": vehicle_type, **forwards} for vehicle_type in types],
        }


def _stations(layout: Layout) -> Iterator[Json]:
    kinds = {
        "picking station": [(station.name, station.waypoint) for station in layout.stations],
        "replenishment station": [(station.name, station.waypoint) for station in layout.replenishment_stations],
        "storage place": [(f"place-{layout.names[place]}", place) for place in layout.places],
        "charger": [(f"charger-{layout.names[charger]}", charger) for charger in layout.chargers],
    }
    for kind, stations in kinds.items():
        for name, waypoint in stations:
            x, y = layout.points[waypoint]
            yield {
                "stationId": name,
                "stationDescription": kind,
                "interactionNodeIds": [layout.names[waypoint]],
                "stationPosition": {"x": x, "y": y},
            }
