"""Snapshots in and decisions out, as JSON Lines."""

import json
import sys
from collections import Counter
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from rmfs_ros.assignment.backlog import OpenOrder
from rmfs_ros.assignment.period import Period, Solution
from rmfs_ros.assignment.snapshot import StationView
from rmfs_ros.errors import InputError
from rmfs_ros.files.text import MEGABYTE, decode, read_bytes, shown
from rmfs_ros.files.validation import validate

SIZE_LIMIT = 200 * MEGABYTE
ENDLESS_STOCK = sys.maxsize


def _refuse_truth_values(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("should be a whole number")
    return value


Count = Annotated[int, Field(ge=0, le=1_000_000), BeforeValidator(_refuse_truth_values)]


class _Record(BaseModel):
    model_config = ConfigDict(extra="ignore", coerce_numbers_to_str=True)


class StationRecord(_Record):
    free: Count
    pods: list[str] = []


class SnapshotRecord(_Record):
    """A pod holds any number of its SKUs. A SKU that an order repeats is wanted that many times."""

    method: Literal["integrated", "split", "timesplit"]
    stations: dict[str, StationRecord]
    pods: dict[str, list[str]]
    orders: dict[str, list[str]]
    packing_free: Count | None = None

    def period(self) -> Period:
        holders: dict[str, dict[str, int]] = {}
        for pod, skus in self.pods.items():
            for sku in skus:
                holders.setdefault(sku, {})[pod] = ENDLESS_STOCK
        stations = [StationView(name, at.free, tuple(dict.fromkeys(at.pods))) for name, at in self.stations.items()]
        orders = []
        for name, skus in self.orders.items():
            units = dict.fromkeys(skus, 1)
            orders.append(OpenOrder(name, tuple((units if len(units) == len(skus) else Counter(skus)).items())))
        return Period(self.method, stations, orders, holders, self.packing_free)


def read_snapshots(path: Path) -> list[SnapshotRecord]:
    """Reads the whole file first, so that a bad line is found before any is solved."""
    lines = decode(read_bytes(path, SIZE_LIMIT), str(path)).split("\n")
    records = [_parse(line, f"{path}, line {number}") for number, line in enumerate(lines, 1) if line.strip()]
    if not records:
        raise InputError(f"{path}: holds no snapshot")
    return records


def format_decision(period: Period, solution: Solution, objective: float, gap: float, seconds: float) -> str:
    pods = {station.name: dict.fromkeys(station.pods) for station in period.stations}
    lines = []
    for assignment in solution.assignments:
        pods[assignment.station][assignment.pod] = None
        line = {"order": assignment.order_id, "sku": assignment.sku, "station": assignment.station}
        lines += [line] * assignment.quantity
    return json.dumps(
        {
            "objective": int(objective) if objective.is_integer() else objective,
            "optimal": solution.optimal,
            "gap": round(gap, 6),
            "seconds": round(seconds, 6),
            "pods": {station: list(names) for station, names in pods.items()},
            "lines": lines,
        }
    )


def _parse(line: str, source: str) -> SnapshotRecord:
    try:
        data = json.loads(line, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        cause = f"{error.msg} at column {error.colno}"
        raise InputError(f"{source}: is not JSON ({cause}); each snapshot must stand on one line") from None
    except RecursionError:
        raise InputError(f"{source}: is nested too deeply") from None
    except ValueError as error:
        raise InputError(f"{source}: {error}") from None
    if not isinstance(data, dict):
        raise InputError(f"{source}: should be an object with method, stations, pods and orders")
    record = validate(SnapshotRecord, data, source)
    for name, station in record.stations.items():
        for pod in station.pods:
            if pod not in record.pods:
                raise InputError(f"{source}: station {shown(name)} has pod {shown(pod)}, which is not under `pods`")
    return record


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries = dict(pairs)
    if len(entries) < len(pairs):
        raise ValueError(f"{shown(Counter(key for key, _ in pairs).most_common(1)[0][0])} is given twice")
    return entries
