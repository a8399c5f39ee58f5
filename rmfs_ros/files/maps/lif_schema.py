"""The parts of VDMA's Layout Interchange Format (LIF) 1.0 that bear on where a robot may drive."""

from pydantic import ConfigDict, Field
from pydantic.alias_generators import to_camel

from rmfs_ros.files.maps.graph import Record
from rmfs_ros.files.maps.schema import Metres, Name
from rmfs_ros.settings.section import Id


class _Part(Record):
    model_config = ConfigDict(alias_generator=to_camel)


class Position(_Part):
    x: Metres
    y: Metres


class Action(_Part):
    action_type: str
    requirement_type: str | None = None


class Rules(_Part):
    """What holds for one type of vehicle."""

    vehicle_type_id: Id
    actions: list[Action] | None = None


class NodeRules(Rules):
    theta: float | None = None


class LoadRestriction(_Part):
    unloaded: bool = True
    loaded: bool = True
    load_set_names: list[str] | None = None


class Trajectory(_Part):
    control_points: list[Position]


class EdgeRules(Rules):
    vehicle_orientation: float | None = None
    orientation_type: str | None = None
    rotation_at_start_node_allowed: str | None = None
    rotation_at_end_node_allowed: str | None = None
    max_speed: float | None = Field(None, gt=0)
    max_height: float | None = None
    load_restriction: LoadRestriction | None = None
    trajectory: Trajectory | None = None


class Node(_Part):
    node_id: Name
    map_id: Id | None = None
    node_position: Position
    rules: list[NodeRules] = Field([], alias="vehicleTypeNodeProperties")


class Edge(_Part):
    edge_id: Id
    start_node_id: Name
    end_node_id: Name
    rules: list[EdgeRules] = Field([], alias="vehicleTypeEdgeProperties")


class LifLayout(_Part):
    layout_id: Id
    layout_level_id: Id | None = None
    nodes: list[Node]
    edges: list[Edge] = Field([])


class LifFile(_Part):
    layouts: list[LifLayout] = Field(min_length=1)
