"""A run's trace: the site at the start, the robots' true poses, and the picks."""

import csv
import dataclasses
import json
import mmap
import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from rmfs_ros.errors import InputError
from rmfs_ros.files.maps.map_server import write_occupancy_grid
from rmfs_ros.files.maps.writer import format_map
from rmfs_ros.files.tables.orders import write_orders
from rmfs_ros.messages.orders import JobKind
from rmfs_ros.messages.stations import PickDone
from rmfs_ros.warehouse.scenario import Scenario

MAP_FILE = "trace-map.yaml"  # not map.yaml, which may be the name of the user's own file in that folder
_IMAGE_FILE = "trace-image.yaml"
ORDERS_FILE = "trace-orders.csv"
PICK_COLUMNS = ("t", "station", "pod", "order_id", "sku", "quantity")


class TraceWriter:
    """From a later `tick` than 0 it goes on with the folder's poses. The picks must then be given again."""

    def __init__(self, folder: Path | str, scenario: Scenario, tick: int = 0) -> None:
        folder = Path(folder)
        try:
            if tick:
                _cut_before(tick, folder / "robots.csv")
            else:
                _begin(folder, scenario)
            modes = {"robots.csv": "a", "picks.csv": "w"}
            self._files = [(folder / name).open(mode, newline="", encoding="utf-8") for name, mode in modes.items()]
            self._folder, self._restocks = folder, None
            if scenario.put_stations:
                self._restocks = self._begin_restocks()
        except OSError as error:
            raise InputError(f"{folder}: cannot write the trace here: {error.strerror}") from error
        self._poses, self._picks = (csv.writer(file, lineterminator="\n") for file in self._files[:2])
        self._picks.writerow(PICK_COLUMNS)
        self._written: set[int] = set()

    def poses(self, t: float, rows: Iterable[tuple[str, tuple[float, float, float], str]]) -> None:
        stamp = f"{t:.1f}"
        self._poses.writerows((stamp, robot, f"{x:.4f}", f"{y:.4f}", f"{a:.4f}", pod) for robot, (x, y, a), pod in rows)

    def pick(self, done: PickDone, now: float) -> None:
        if done.quantity and done.pick_id not in self._written:
            self._written.add(done.pick_id)
            where = [f"{done.started_at:.3f}", done.station, done.pod]
            if done.kind == JobKind.PICK:
                self._picks.writerow([*where, done.order_id, done.sku, done.quantity])
            else:
                self._restocks = self._restocks or self._begin_restocks()
                self._restocks.writerow([*where, done.sku, done.quantity])

    def _begin_restocks(self) -> Any:
        self._files.append((self._folder / "restocks.csv").open("w", newline="", encoding="utf-8"))
        writer = csv.writer(self._files[-1], lineterminator="\n")
        writer.writerow(["t", "station", "pod", "sku", "quantity"])
        return writer

    def flush(self) -> None:
        for file in self._files:
            file.flush()

    def close(self) -> None:
        for file in self._files:
            file.close()


def _begin(folder: Path, scenario: Scenario) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "site.json").write_text(json.dumps(_site(scenario)), encoding="utf-8")
    layout = scenario.layout
    if layout.image:  # a copy, so that the trace can be viewed on another machine
        write_occupancy_grid(layout.image, folder / _IMAGE_FILE)
        layout = replace(layout, image=replace(layout.image, file=Path(_IMAGE_FILE)))
    (folder / MAP_FILE).write_text(format_map(layout), encoding="utf-8")
    with (folder / ORDERS_FILE).open("w", newline="", encoding="utf-8") as file:
        write_orders(file, scenario.orders)
    (folder / "restocks.csv").unlink(missing_ok=True)
    (folder / "robots.csv").write_bytes(b"t,robot,x,y,theta,pod\n")


def _cut_before(tick: int, poses: Path) -> None:
    """What was written beyond the stored state never happened."""
    last, end = f"{(tick - 1) / 10:.1f}", -1
    if poses.is_file() and poses.stat().st_size:
        with poses.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as text:
            if (row := text.rfind(f"\n{last},".encode())) >= 0:
                end = text.find(b"\n", row + 1)
    if end < 0:
        raise InputError(
            f"{poses.parent}: the state has reached {last} s, and this trace has not. "
            "A trace must be recorded from a state's first start, in one folder"
        )
    os.truncate(poses, end + 1)


def _site(scenario: Scenario) -> dict[str, object]:
    layout = scenario.layout

    def at(waypoint: int) -> dict[str, float]:
        return dict(zip("xy", layout.points[waypoint], strict=True))

    return {
        "robot": dataclasses.asdict(layout.robot_limits),
        "pod_radius": layout.pod_radius,
        "stations": {
            station.name: {
                **at(station.waypoint),
                "pick_time": station.pick_time,
                "handling_time": station.handling_time,
                "line_time": station.line_time,
            }
            for station in layout.stations
        },
        "pods": {pod: {**at(place), "stock": scenario.inventory.get(pod, {})} for pod, place in scenario.pods.items()},
    }
