"""Reads a LIF file as one level's lanes for one type of vehicle.

A rule that would send a robot where it must not be is refused. One about how it stands or turns gives a warning.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar

import shapely

from rmfs_ros.errors import listed
from rmfs_ros.files.maps.graph import Graph
from rmfs_ros.files.maps.lif_schema import Edge, EdgeRules, LifFile, LifLayout, LoadRestriction, Node, Rules
from rmfs_ros.files.maps.schema import GraphEntry
from rmfs_ros.files.text import shown
from rmfs_ros.files.validation import validate

_STRAIGHT = 0.02  # metres by which a trajectory may leave the straight line
LEAVE_OUT = "to do without such edges, list their ids under `graph.leave_out`"
Kind = TypeVar("Kind", bound=Rules)


def read_lif(path: Path, data: dict[str, Any], entry: GraphEntry) -> Graph:
    graph, file = Graph(path), validate(LifFile, data, str(path))
    layouts = _chosen_layouts(graph, file.layouts, entry.layout)
    graph.check_left_out(entry.leave_out, (edge.edge_id for layout in file.layouts for edge in layout.edges))
    nodes = [node for layout in layouts for node in layout.nodes]
    edges = [edge for layout in layouts for edge in layout.edges if edge.edge_id not in entry.leave_out]
    vehicle_type = _vehicle_type(graph, [*nodes, *edges], entry.vehicle_type)
    usable = [(node, rules) for node in nodes if (rules := _rules(node.rules, vehicle_type))]
    if len(maps := {node.map_id for node, _ in usable if node.map_id}) > 1:
        raise graph.error(f"its nodes are on several maps ({listed(sorted(maps))}), but a warehouse has one level")
    for node, _ in usable:
        graph.add_node(node.node_id, node.node_position.x, node.node_position.y)
    if required := [f"{node.node_id} ({action})" for node, rules in usable for action in _required(rules)]:
        raise graph.error(f"these nodes have a REQUIRED action, which robots are not sent: {listed(required)}")
    headed = [node.node_id for node, rules in usable if rules.theta is not None]
    graph.warn("robots are not told the `theta` of these nodes", headed)
    elsewhere = {node.node_id for layout in file.layouts for node in layout.nodes} - {n.node_id for n, _ in usable}
    allowed = [(edge, found) for edge in edges if (found := _rules(edge.rules, vehicle_type))]
    _add_edges(graph, [(e, rules) for e, rules in allowed if not {e.start_node_id, e.end_node_id} & elsewhere])
    return graph


def _chosen_layouts(graph: Graph, layouts: list[LifLayout], wanted: Sequence[str]) -> list[LifLayout]:
    ids = [layout.layout_id for layout in layouts]
    if not wanted and len(layouts) > 1:
        example = f"graph: {{file: {graph.path.name}, layout: {ids[0]}}}"
        raise graph.error(f"has several layouts ({listed(ids)}); choose those of one level, as in `{example}`")
    for name in wanted:
        if name not in ids:
            raise graph.error(f"has no layout {shown(name)}; it has {listed(ids)}")
    chosen = [layout for layout in layouts if not wanted or layout.layout_id in wanted]
    if len({layout.layout_level_id for layout in chosen} - {None}) > 1:
        raise graph.error(f"layouts {listed(wanted)} are on different levels, but a warehouse has one")
    return chosen


def _vehicle_type(graph: Graph, parts: Sequence[Node | Edge], wanted: str | None) -> str:
    types = sorted({rules.vehicle_type_id for part in parts for rules in part.rules})
    if not types:
        raise graph.error("no node lists a vehicle type under `vehicleTypeNodeProperties`, so none may be used")
    if wanted is not None and wanted not in types:
        raise graph.error(f"has no vehicle type {shown(wanted)}; it has {listed(types)}")
    if wanted is None and len(types) > 1:
        example = f"graph: {{file: {graph.path.name}, vehicle_type: {types[0]}}}"
        raise graph.error(f"has rules for several vehicle types ({listed(types)}); choose one, as in `{example}`")
    return wanted or types[0]


def _rules(given: Sequence[Kind], vehicle_type: str) -> Kind | None:
    """A node or an edge is barred to the types that it does not list."""
    return next((rules for rules in given if rules.vehicle_type_id == vehicle_type), None)


def _required(rules: Rules) -> list[str]:
    return [action.action_type for action in rules.actions or () if action.requirement_type == "REQUIRED"]


def _add_edges(graph: Graph, edges: Sequence[tuple[Edge, EdgeRules]]) -> None:
    refused: dict[str, list[str]] = defaultdict(list)
    ignored: dict[str, list[str]] = defaultdict(list)
    loads: dict[tuple[str, str], dict[str, LoadRestriction]] = defaultdict(dict)
    for edge, rules in edges:
        load = rules.load_restriction or LoadRestriction()
        if not (load.loaded or load.unloaded):
            continue
        if (lane := graph.add_edge(edge.edge_id, edge.start_node_id, edge.end_node_id)) is None:
            continue
        loads[lane][edge.edge_id] = load
        graph.max_speed = min(graph.max_speed, rules.max_speed or math.inf)
        if _required(rules):
            refused["have a REQUIRED action, which robots are not sent"].append(edge.edge_id)
        if _is_curved(graph, lane, rules):
            refused["have a trajectory that is not the straight line between their nodes"].append(edge.edge_id)
        for key in _not_passed_on(rules):
            ignored[key].append(edge.edge_id)
    # Several edges may join two nodes, each for another load.
    for lane, restrictions in loads.items():
        if not any(load.unloaded for load in restrictions.values()):
            refused["are for loaded vehicles only, but robots use a lane with and without a pod"] += restrictions
        elif not any(load.loaded for load in restrictions.values()):
            graph.unloaded_only[lane] = next(iter(restrictions))
    if refused:
        causes = "; ".join(f"edges {listed(ids)} {cause}" for cause, ids in refused.items())
        raise graph.error(f"{causes}; {LEAVE_OUT}")
    for key, ids in ignored.items():
        graph.warn(f"robots are not told the {key} of these edges", ids)


def _is_curved(graph: Graph, lane: tuple[str, str], rules: EdgeRules) -> bool:
    """A NURBS stays within the hull of its control points."""
    line = shapely.LineString([graph.points[name] for name in lane])
    points = rules.trajectory.control_points if rules.trajectory else ()
    return any(line.distance(shapely.Point(point.x, point.y)) > _STRAIGHT for point in points)


def _not_passed_on(rules: EdgeRules) -> Iterator[str]:
    if rules.vehicle_orientation or (rules.orientation_type == "GLOBAL" and rules.vehicle_orientation is not None):
        yield "`vehicleOrientation`"
    if {rules.rotation_at_start_node_allowed, rules.rotation_at_end_node_allowed} - {None, "BOTH"}:
        yield "limits on turning at the ends"
    if rules.max_height is not None:
        yield "`maxHeight`"
    if rules.load_restriction and rules.load_restriction.load_set_names:
        yield "`loadSetNames`"
