"""A small site for runs with real drivers: map, fleet, orders, inventory and config, as an integrator writes them."""

import math
import sys
from dataclasses import dataclass
from pathlib import Path

import yaml

from rmfs_ros.files.maps.loader import read_map
from rmfs_ros.warehouse.layout import Layout

GRID = """\
.<.<.<.<S
v | | ^ ^
.-P-P-.>q
v     ^
.-P-P-.
v     ^
.-P-P-.>q
v | | ^ v
.>.>.>.<S
"""
PODS = {"p1": "x2y1", "p2": "x2y3", "p3": "x1y1", "p4": "x1y3"}
STARTS = ("x2y1", "x2y3", "x1y1", "x1y3", "x2y2", "x1y2")


@dataclass(frozen=True)
class Site:
    config: Path
    fleet: Path
    report: Path
    layout: Layout
    starts: dict  # robot: (x, y, theta)
    pods: dict  # pod: (x, y)

    @property
    def serve(self):
        return [sys.executable, "-m", "rmfs_ros", "up", "--config", self.config, "--report", self.report]

    @property
    def up(self):
        return [*self.serve, "--exit-when-done"]


def write_site(folder, robots, orders=20, extra=None, settings=None, spacing=1.2):
    """`robots` are the fleet file's entries, up to six; each gets a start unless it has one.

    `extra` goes into the fleet file and `settings` into the config. Each order is one unit of the one SKU of a pod.
    """
    robots = {name: {"at": at, "heading": 0.0, **entry} for (name, entry), at in zip(robots.items(), STARTS)}
    files = {
        "map.yaml": {"name": "lab", "spacing": spacing, "pods": {"at": PODS}},
        "fleet.yaml": {"robots": robots, **(extra or {})},
        "site.yaml": {
            **{name: f"{name}.yaml" for name in ("map", "fleet")},
            **{name: f"{name}.csv" for name in ("orders", "inventory")},
            "stations": {"pickers": "simulated", "pick_time": 0.1, "handling_time": 0.2, "capacity": 10},
            **(settings or {}),
        },
    }
    texts = {name: yaml.safe_dump(content, sort_keys=False) for name, content in files.items()}
    texts["map.yaml"] += "grid: |\n" + "".join(f"  {line}\n" for line in GRID.splitlines())
    lines = [f"o{number + 1},sku-p{number * len(PODS) // orders + 1},1\n" for number in range(orders)]
    texts["orders.csv"] = "order_id,sku,quantity\n" + "".join(lines)
    texts["inventory.csv"] = "pod_id,sku,quantity\n" + "".join(f"{pod},sku-{pod},100\n" for pod in PODS)
    for name, text in texts.items():
        (folder / name).write_text(text)

    layout = read_map(folder / "map.yaml")
    point = dict(zip(layout.names, layout.points))
    starts = {
        name: (*point[entry["at"]], math.remainder(entry["heading"], math.tau))
        for name, entry in robots.items()
        if entry["at"] in point
    }
    pods = {pod: point[at] for pod, at in PODS.items()}
    return Site(folder / "site.yaml", folder / "fleet.yaml", folder / "report.json", layout, starts, pods)
