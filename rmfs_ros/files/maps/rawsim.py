"""RAWSim-O's layouts: `.xinst`, a waypoint graph, and `.xlayo`, the settings of its block generator."""

import io
import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from rmfs_ros.errors import InputError
from rmfs_ros.files.text import MAX_DEPTH, MEGABYTE, decode, read_bytes, shown
from rmfs_ros.generate.blocks import BlockPlan, block_layout
from rmfs_ros.warehouse.layout import Layout, Point, Station
from rmfs_ros.warehouse.robots import Robot, RobotLimits

ITEMS_PER_ORDER = 2.5  # the paper's rate: 6 orders are 15 items
MAX_BYTES = 100 * MEGABYTE
# RAWSim-O counts rows from its north side, and y grows with them.
_SIDES = {"East": "east", "West": "west", "North": "south", "South": "north"}
# What RAWSim-O assumes where an .xlayo file is silent.
_GENERATOR_DEFAULTS = {
    **{"TierCount": "1", "BotCount": "32", "BotRadius": "0.35", "MaxVelocity": "1.5", "TurnSpeed": "2.5"},
    **{"MaxAcceleration": "1", "MaxDeceleration": "1", "PodTransferTime": "2.2", "PodAmount": "0.85"},
    **{"PodRadius": "0.45", "ItemTransferTime": "10", "ItemPickTime": "3", "OStationCapacity": "12"},
    **{"ItemBundleTransferTime": "10", "AisleLayoutType": "Tim", "AislesTwoDirectional": "false"},
    **{"SingleLane": "true", "NrHorizontalAisles": "8", "NrVerticalAisles": "6", "HorizontalLengthBlock": "4"},
    **{"WidthHall": "6", "WidthBuffer": "4", "DistanceEntryExitStation": "3"},
    **{"CounterClockwiseRingwayDirection": "true", "NPickStationEast": "4", "NReplenishmentStationWest": "4"},
}


def read_rawsim_map(path: Path, code_page: str | None = None) -> Layout:
    root = _parse(path, code_page)
    try:
        if root.tag == "Instance":
            return _Instance(root).layout(root.get("Name") or path.stem)
        if root.tag == "LayoutConfiguration":
            given = {child.tag: child.text or "" for child in root}
            return _generated(_Fields(_GENERATOR_DEFAULTS | given, root.tag), given.get("NameLayout") or path.stem)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    raise InputError(f"{path}: <{root.tag}> is not a RAWSim-O layout: expected <Instance> or <LayoutConfiguration>")


def _parse(path: Path, code_page: str | None) -> Element:
    text = decode(read_bytes(path, MAX_BYTES), str(path), code_page).lstrip()
    depth = 0
    try:
        for event, element in iterparse(io.StringIO(text), ("start", "end"), forbid_dtd=True):
            depth += 1 if event == "start" else -1
            if depth > MAX_DEPTH:
                raise InputError(f"{path}: nested deeper than the limit of {MAX_DEPTH} levels")
            root: Element = element  # the last to end
    except DefusedXmlException:
        raise InputError(f"{path}: a DOCTYPE, and so XML entities, are not accepted; remove it") from None
    except ParseError as error:
        raise InputError(f"{path}: not valid XML: {error}") from None
    return root


class _Fields:
    def __init__(self, values: Mapping[str, str], owner: str) -> None:
        self.values, self.owner = values, owner

    @classmethod
    def of(cls, element: Element) -> "_Fields":
        return cls(element.attrib, f"{element.tag} {element.get('ID', 'without an ID')}")

    def text(self, key: str, default: str | None = None) -> str:
        value = self.values.get(key, default)
        if value is None:
            raise InputError(f"{self.owner}: {key} is missing")
        return value.strip()

    def number(self, key: str, least: float = 1e-6, default: str | None = None) -> float:
        try:
            value = float(self.text(key, default).replace(",", "."))
        except InputError:
            raise
        except ValueError:
            value = math.nan
        if not least <= value <= 1e7:
            raise self.error(key, "a number above 0" if least > 0 else "a number")
        return value

    def count(self, key: str, least: int = 1) -> int:
        text = self.text(key, "0")
        if not (text.isdecimal() and len(text) < 8 and int(text) >= least):
            raise self.error(key, f"a whole number from {least}")
        return int(text)

    def flag(self, key: str) -> bool:
        text = self.text(key, "false").lower()
        if text not in ("true", "false", "1", "0"):
            raise self.error(key, "true or false")
        return text in ("true", "1")

    def point(self) -> Point:
        return self.number("X", -1e7), self.number("Y", -1e7)

    def error(self, key: str, expected: str) -> InputError:
        return InputError(f"{self.owner}: {key} should be {expected}, not {shown(self.values.get(key, ''))}")

    def limits(self, radius: str) -> RobotLimits:
        """Our robots brake as hard as they accelerate, so the gentler rate holds for both."""
        acceleration = min(self.number("MaxAcceleration"), self.number("MaxDeceleration"))
        speed, turn, lift = map(self.number, ("MaxVelocity", "TurnSpeed", "PodTransferTime"))
        return RobotLimits(self.number(radius), speed, acceleration, turn, lift)

    def picking(self, station: Station, capacity: str) -> Station:
        handling = self.number("ItemTransferTime")
        pick = self.number("ItemPickTime", 0, default="0") or handling
        items = math.ceil(self.number(capacity) * ITEMS_PER_ORDER)
        return replace(station, capacity=items, pick_time=pick, handling_time=handling)

    def replenishing(self, station: Station) -> Station:
        seconds = self.number("ItemBundleTransferTime")
        return replace(station, pick_time=seconds, handling_time=seconds)


def _refuse_floors(floors: int) -> None:
    if floors > 1:
        raise InputError(f"the layout has {floors} floors (tiers), and only one floor is supported")


def _generated(fields: _Fields, name: str) -> Layout:
    _refuse_floors(fields.count("TierCount"))
    if any(fields.count(f"NElevators{side}", 0) for side in _SIDES):
        raise InputError("the layout has elevators, which are not supported")
    hall, two_way = fields.text("AisleLayoutType"), fields.flag("AislesTwoDirectional")
    if hall != "Tim" and (hall != "HighwayHallway" or two_way):
        raise fields.error("AisleLayoutType", "Tim or, with one-way aisles, HighwayHallway")
    layout = block_layout(
        BlockPlan(
            name=name,
            columns=fields.count("NrVerticalAisles") + 1,
            rows=fields.count("NrHorizontalAisles") + 1,
            block_length=fields.count("HorizontalLengthBlock"),
            aisle_lanes=1 if fields.flag("SingleLane") else 2,
            two_way=two_way,
            clockwise=not fields.flag("CounterClockwiseRingwayDirection"),
            hall_width=fields.count("WidthHall"),
            open_hall=hall == "HighwayHallway",
            queue_length=fields.count("WidthBuffer"),
            queue_windings=fields.count("DistanceEntryExitStation"),
            stations={ours: fields.count(f"NPickStation{side}", 0) for side, ours in _SIDES.items()},
            replenishment_stations={ours: fields.count(f"NReplenishmentStation{s}", 0) for s, ours in _SIDES.items()},
            fill=fields.number("PodAmount"),
            robots=fields.count("BotCount"),
        )
    )
    return replace(
        layout,
        stations=tuple(fields.picking(station, "OStationCapacity") for station in layout.stations),
        replenishment_stations=tuple(map(fields.replenishing, layout.replenishment_stations)),
        pod_radius=fields.number("PodRadius"),
        robot_limits=fields.limits("BotRadius"),
    )


class _Instance:
    def __init__(self, root: Element) -> None:
        self.root = root
        _refuse_floors(len(root.findall("Tiers/*")))
        if root.findall("Elevators/*"):
            raise InputError("the layout has elevators, which are not supported")
        elements = root.findall("Waypoints/*")
        if not elements:
            raise InputError("the layout has no waypoints")
        self.waypoints = [_Fields.of(element) for element in elements]
        self.points = [fields.point() for fields in self.waypoints]
        self.at_point = {point: waypoint for waypoint, point in enumerate(self.points)}
        self.index: dict[str, int] = {}
        for waypoint, fields in enumerate(self.waypoints):
            if self.index.setdefault(fields.text("ID"), waypoint) != waypoint:
                raise InputError(f"{fields.owner}: two waypoints have this ID")
        self.lanes = {
            (start, self._find(end.text, self.waypoints[start]))
            for start, element in enumerate(elements)
            for end in element.findall("Paths/*")
        }

    def layout(self, name: str) -> Layout:
        pods = [_Fields.of(pod) for pod in self.root.findall("Pods/*")]
        robots = tuple(
            Robot(f"r{number}", self._nearest(bot), bot.number("Orientation", -1e7, "0"), bot.limits("Radius"))
            for number, bot in enumerate(map(_Fields.of, self.root.findall("Bots/*")), 1)
        )
        stored_at = {fields.text("Pod", "-1"): waypoint for waypoint, fields in enumerate(self.waypoints)}
        picking, replenishing = self._stations("OutputStation", "s"), self._stations("InputStation", "in")
        return Layout(
            name=name,
            names=tuple(self.index),
            points=tuple(self.points),
            lanes=tuple(sorted(self.lanes)),
            places=tuple(at for at, fields in enumerate(self.waypoints) if fields.flag("PodStorageLocation")),
            stations=tuple(fields.picking(station, "Capacity") for fields, station in picking),
            replenishment_stations=tuple(fields.replenishing(station) for fields, station in replenishing),
            pods={
                p.text("ID"): stored_at[p.text("ID")] if p.text("ID") in stored_at else self._nearest(p) for p in pods
            },
            pod_count=len(pods),
            pod_radius=max((pod.number("Radius") for pod in pods), default=Layout.pod_radius),
            robots=robots,
            robot_count=len(robots) or 1,
            robot_limits=robots[0].limits if robots else RobotLimits(),
        )

    def _stations(self, kind: str, prefix: str) -> list[tuple[_Fields, Station]]:
        serving = {fields.text(kind, "-1"): waypoint for waypoint, fields in enumerate(self.waypoints)}
        stations = []
        for number, element in enumerate(self.root.findall(f"{kind}s/*"), 1):
            fields = _Fields.of(element)
            if fields.text("ID") not in serving:
                raise InputError(f"{fields.owner}: no waypoint belongs to it")
            lane = [serving[fields.text("ID")]]
            # Entries are `head/waypoint`, from the station backwards. The queue ends where lanes no longer join them.
            for entry in element.findall("Queues/*"):
                waypoint = self._find((entry.text or "").rpartition("/")[2], fields)
                if waypoint not in lane:
                    if (waypoint, lane[0]) not in self.lanes:
                        break
                    lane.insert(0, waypoint)
            stations.append((fields, Station(f"{prefix}{number}", lane[-1], tuple(lane[:-1]))))
        return stations

    def _find(self, name: str | None, referrer: _Fields) -> int:
        key = (name or "").strip()
        if key not in self.index:
            raise InputError(f"{referrer.owner}: refers to waypoint {shown(key)}, which does not exist")
        return self.index[key]

    def _nearest(self, fields: _Fields) -> int:
        point = fields.point()
        return self.at_point[point if point in self.at_point else min(self.points, key=lambda p: math.dist(p, point))]
