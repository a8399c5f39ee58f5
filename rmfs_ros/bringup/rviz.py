"""Whether to open RViz, and its view of the map at hand."""

import os
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import yaml

from rmfs_ros.bringup.parameters import SIM_TIME, Run
from rmfs_ros.bundled import bundled_path
from rmfs_ros.errors import InputError
from rmfs_ros.monitoring.floor import bounds
from rmfs_ros.warehouse.layout import Layout


@contextmanager
def rviz_command(
    wanted: bool | None, run: Run, namespace: str, environment: Mapping[str, str]
) -> Iterator[list[str] | None]:
    """None if it is not to open. The config file that the command names lasts as long as this context."""
    prefixes = filter(None, environment.get("AMENT_PREFIX_PATH", "").split(os.pathsep))
    program = next((path for prefix in prefixes if (path := Path(prefix, "lib/rviz2/rviz2")).is_file()), None)
    if wanted and not program:
        raise InputError("rviz: the package rviz2 is not installed")
    if not (program and (has_display(environment) if wanted is None else wanted)):
        yield None
        return
    rules = [f"__ns:={namespace or '/'}", "/tf:=tf", "/tf_static:=tf_static"]
    rules += [] if run.on_outside_clock else ["/clock:=clock"]
    ros_arguments = ["-p", f"{SIM_TIME}:={run.use_sim_time}", *(word for rule in rules for word in ("-r", rule))]
    with tempfile.TemporaryDirectory(prefix="rmfs_") as folder:
        config = Path(folder, "warehouse.rviz")
        config.write_text(config_for(run.scenario.layout, namespace), encoding="utf-8")
        yield [str(program), "-d", str(config), "--ros-args", *ros_arguments]


def has_display(environment: Mapping[str, str]) -> bool:
    return bool(environment.get("DISPLAY") or environment.get("WAYLAND_DISPLAY"))


def config_for(layout: Layout, namespace: str = "") -> str:
    """The bundled RViz config, with this namespace's topics and the camera on the whole of this floor."""
    config = yaml.safe_load(bundled_path("config/warehouse.rviz").read_text(encoding="utf-8"))
    for display in config["Visualization Manager"]["Displays"]:
        for topic in (value for key, value in display.items() if key.endswith("Topic")):
            topic["Value"] = namespace + topic["Value"]
    left, bottom, right, top = map(float, bounds(layout))
    view = config["Visualization Manager"]["Views"]["Current"]
    view["Focal Point"] = {"X": (left + right) / 2, "Y": (bottom + top) / 2, "Z": 0}
    view["Distance"] = max(1.15 * (right - left), 1.6 * (top - bottom))
    return yaml.safe_dump(config)
