"""The parts of a trace that do not move: site.json, the map and the picks."""

import csv
import math
from pathlib import Path

from pydantic import BaseModel, Field, FiniteFloat, ValidationError

from rmfs_ros.errors import InputError
from rmfs_ros.files.maps.loader import read_map
from rmfs_ros.files.results.trace import MAP_FILE, PICK_COLUMNS
from rmfs_ros.files.text import MEGABYTE, decode, read_bytes
from rmfs_ros.replay.poses import check_header
from rmfs_ros.warehouse.layout import Layout, Station
from rmfs_ros.warehouse.robots import RobotLimits


class _Spot(BaseModel):
    x: FiniteFloat
    y: FiniteFloat


class _Robot(BaseModel):
    radius: FiniteFloat = Field(default=RobotLimits().radius, gt=0)
    lift_time: FiniteFloat = Field(default=RobotLimits().lift_time, ge=0)


class Site(BaseModel):
    robot: _Robot
    pod_radius: FiniteFloat = Field(gt=0)
    stations: dict[str, _Spot]
    pods: dict[str, _Spot]


def read_site(folder: Path) -> Site:
    path = folder / "site.json"
    try:
        return Site.model_validate_json(decode(read_bytes(path, 500 * MEGABYTE), str(path)))
    except ValidationError as error:
        first = error.errors()[0]
        raise InputError(f"{path}: {'.'.join(map(str, first['loc'])) or 'damaged'}: {first['msg']}") from None


def read_layout(folder: Path, site: Site, warnings: list[str]) -> Layout:
    """The trace's map; or else a floor with no lanes, made of what site.json tells."""
    if (folder / MAP_FILE).exists():
        try:
            return read_map(folder / MAP_FILE)
        except InputError as error:
            warnings.append(f"No lanes are shown: {error}")
    points = tuple((spot.x, spot.y) for spot in (*site.stations.values(), *site.pods.values()))
    return Layout(
        name=folder.resolve().name,
        names=("",) * len(points),
        points=points,
        lanes=(),
        places=tuple(range(len(site.stations), len(points))),
        stations=tuple(Station(name, waypoint) for waypoint, name in enumerate(site.stations)),
        pod_radius=site.pod_radius,
        robot_limits=RobotLimits(radius=site.robot.radius),
    )


def read_picks(folder: Path, warnings: list[str]) -> list[tuple[float, str, str, str, str, int]]:
    """The rows of picks.csv, by time."""
    picks, damaged, garbled = [], 0, False
    try:
        with (folder / "picks.csv").open(encoding="utf-8-sig", errors="replace") as file:
            check_header(folder / "picks.csv", next(file, ""), PICK_COLUMNS)
            for line in filter(str.strip, file):
                garbled |= "\ufffd" in line
                try:
                    t, station, pod, order_id, sku, quantity = next(csv.reader([line]))
                    if not math.isfinite(float(t)):
                        raise ValueError(t)
                    picks.append((float(t), station, pod, order_id, sku, int(quantity)))
                except (ValueError, csv.Error):
                    damaged += 1
    except InputError as error:
        warnings.append(f"No picks are shown: {error}")
    except OSError as error:
        warnings.append(f"No picks are shown: picks.csv cannot be read: {error.strerror}")
    if garbled:
        warnings.append("picks.csv is not UTF-8, so some ids are shown wrongly; was it saved from a spreadsheet?")
    if damaged:
        warnings.append(f"picks.csv is damaged; rows left out: {damaged}")
    return sorted(picks)
