"""A run's trace: the site at the start, the robots' true poses, and the picks."""

import csv
import dataclasses
import json
from collections.abc import Iterable
from pathlib import Path

from rmfs_ros.errors import InputError
from rmfs_ros.files.map_writer import format_map
from rmfs_ros.files.orders import write_orders
from rmfs_ros.messages.stations import PickDone
from rmfs_ros.warehouse.scenario import Scenario

MAP_FILE = "trace-map.yaml"  # not map.yaml, which may be the name of the user's own file in that folder
ORDERS_FILE = "trace-orders.csv"


class TraceWriter:
    def __init__(self, folder: Path | str, scenario: Scenario) -> None:
        folder = Path(folder)
        try:
            folder.mkdir(parents=True, exist_ok=True)
            (folder / "site.json").write_text(json.dumps(_site(scenario)), encoding="utf-8")
            (folder / MAP_FILE).write_text(format_map(scenario.layout), encoding="utf-8")
            with (folder / ORDERS_FILE).open("w", newline="", encoding="utf-8") as file:
                write_orders(file, scenario.orders)
            (folder / "restocks.csv").unlink(missing_ok=True)
            names = ("robots.csv", "picks.csv", "restocks.csv")[: 3 if scenario.put_stations else 2]
            self._files = [(folder / name).open("w", newline="", encoding="utf-8") for name in names]
        except OSError as error:
            raise InputError(f"{folder}: cannot write the trace here: {error.strerror}") from error
        self._poses, self._picks, *restocks = (csv.writer(file, lineterminator="\n") for file in self._files)
        self._poses.writerow(["t", "robot", "x", "y", "theta", "pod"])
        self._picks.writerow(["t", "station", "pod", "order_id", "sku", "quantity"])
        for writer in restocks:
            writer.writerow(["t", "station", "pod", "sku", "quantity"])
        self._restocks = {station.name: restocks[0] for station in scenario.put_stations}
        self._written: set[int] = set()

    def poses(self, t: float, rows: Iterable[tuple[str, tuple[float, float, float], str]]) -> None:
        stamp = f"{t:.1f}"
        self._poses.writerows((stamp, robot, f"{x:.4f}", f"{y:.4f}", f"{a:.4f}", pod) for robot, (x, y, a), pod in rows)

    def pick(self, done: PickDone, now: float) -> None:
        if done.quantity and done.pick_id not in self._written:
            self._written.add(done.pick_id)
            where = [f"{done.started_at:.3f}", done.station, done.pod]
            if done.station in self._restocks:
                self._restocks[done.station].writerow([*where, done.sku, done.quantity])
            else:
                self._picks.writerow([*where, done.order_id, done.sku, done.quantity])

    def close(self) -> None:
        for file in self._files:
            file.close()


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
            }
            for station in layout.stations
        },
        "pods": {pod: {**at(place), "stock": scenario.inventory.get(pod, {})} for pod, place in scenario.pods.items()},
    }
