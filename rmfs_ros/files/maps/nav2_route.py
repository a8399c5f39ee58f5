"""Reads the GeoJSON graph of Nav2's route server. As there, an edge is the straight way from one node to another."""

from pathlib import Path
from typing import Any

from pydantic import Field, model_validator

from rmfs_ros.errors import listed
from rmfs_ros.files.maps.graph import Graph, Record
from rmfs_ros.files.maps.schema import GraphEntry, Metres, Name
from rmfs_ros.files.validation import validate


class _Metadata(Record):
    abs_speed_limit: float | None = Field(None, ge=0)  # 0 is none
    speed_limit: float | None = None  # per cent of a robot's own


class _Properties(Record):
    id: Name
    frame: str | None = None
    startid: Name | None = None
    endid: Name | None = None
    metadata: _Metadata | None = None
    operations: Any = None


class _Geometry(Record):
    type: str
    coordinates: list[Metres] = Field([0.0, 0.0], min_length=2)

    @model_validator(mode="before")
    @classmethod
    def _only_of_points(cls, given: Any) -> Any:
        if not isinstance(given, dict) or "type" not in given:
            return given
        return {"coordinates": None, **given} if given["type"] == "Point" else {"type": given["type"]}


class _Feature(Record):
    properties: _Properties
    geometry: _Geometry | None = None


class _File(Record):
    features: list[_Feature]


def read_route_graph(path: Path, data: dict[str, Any], entry: GraphEntry) -> Graph:
    graph, features = Graph(path), validate(_File, data, str(path)).features
    if entry.layout or entry.vehicle_type:
        raise graph.error("is a Nav2 route graph, so `layout` and `vehicle_type`, which are for LIF, do not apply")
    frames, edges = set(), []
    for feature in features:
        if feature.geometry and feature.geometry.type == "Point":
            graph.add_node(feature.properties.id, *feature.geometry.coordinates[:2])
            frames.add(feature.properties.frame or "map")
        else:
            edges.append(feature.properties)
    graph.check_left_out(entry.leave_out, (edge.id for edge in edges))
    edges = [edge for edge in edges if edge.id not in entry.leave_out]
    if len(frames) > 1:
        raise graph.error(f"its nodes are in several frames ({listed(sorted(frames))}); give them all in the map's")
    for edge in edges:
        if edge.startid is None or edge.endid is None:
            raise graph.error(f"edge {edge.id} needs a `startid` and an `endid`, which name its nodes")
        if graph.add_edge(edge.id, edge.startid, edge.endid) and edge.metadata and edge.metadata.abs_speed_limit:
            graph.max_speed = min(graph.max_speed, edge.metadata.abs_speed_limit)
    slowed = [edge.id for edge in edges if edge.metadata and 0 < (edge.metadata.speed_limit or 0) < 100]
    graph.warn("robots keep their speed on these edges, whose `speed_limit` is a percentage", slowed)
    operated = [feature.properties.id for feature in features if feature.properties.operations]
    graph.warn("the `operations` of these nodes and edges are not run", operated)
    return graph
