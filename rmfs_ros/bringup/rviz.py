"""Whether to open RViz, and its view of the map at hand."""

from collections.abc import Mapping

import yaml

from rmfs_ros.bundled import bundled_path
from rmfs_ros.monitoring.floor import bounds
from rmfs_ros.warehouse.layout import Layout


def has_display(environment: Mapping[str, str]) -> bool:
    return bool(environment.get("DISPLAY") or environment.get("WAYLAND_DISPLAY"))


def config_for(layout: Layout) -> str:
    """The bundled RViz config, with the camera on the whole of this floor."""
    config = yaml.safe_load(bundled_path("config/warehouse.rviz").read_text(encoding="utf-8"))
    left, bottom, right, top = map(float, bounds(layout))
    view = config["Visualization Manager"]["Views"]["Current"]
    view["Focal Point"] = {"X": (left + right) / 2, "Y": (bottom + top) / 2, "Z": 0}
    view["Distance"] = max(1.15 * (right - left), 1.6 * (top - bottom))
    return yaml.safe_dump(config)
