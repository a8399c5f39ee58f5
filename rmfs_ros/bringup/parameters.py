"""The parameters that every node takes. They mirror the options of `rmfs up`."""

import math
import os
import time
from collections.abc import Mapping
from dataclasses import dataclass, replace
from operator import attrgetter
from pathlib import Path
from typing import Any, NamedTuple

from rmfs_ros.bringup.address import DEFAULT_PORT, LOOPBACK, TOKEN_VARIABLE
from rmfs_ros.bringup.node_list import NODES, nodes_for
from rmfs_ros.bundled import bundled_path
from rmfs_ros.errors import InputError
from rmfs_ros.files.notes import collecting_notes
from rmfs_ros.files.results.report import check_report_path
from rmfs_ros.files.scenario.config import load_settings
from rmfs_ros.files.scenario.fleet import FleetFile
from rmfs_ros.files.scenario.loader import load_scenario
from rmfs_ros.settings import Settings
from rmfs_ros.settings.input import InputSettings
from rmfs_ros.store.calendar import stored_zone
from rmfs_ros.store.folder import default_folder
from rmfs_ros.warehouse.scenario import Scenario


class Parameter(NamedTuple):
    kind: type
    description: str


_SETTING_KINDS = {
    "map": str,
    "orders": str,
    "inventory": str,
    "deliveries": str,
    "products": str,
    "fleet": str,
    "robots": int,
    "method": str,
    "objective": str,
    "seed": int,
    "disturb": float,
    "until": float,
}
_READING = ("date_order", "decimal", "encoding", "time_numbers", "time_zone", "columns", "rows")
_SETTINGS = {name: name for name in _SETTING_KINDS} | {name: f"input.{name}" for name in _READING}
PARAMETERS = {
    **{name: Parameter(kind, str(Settings.model_fields[name].description)) for name, kind in _SETTING_KINDS.items()},
    **{name: Parameter(str, str(InputSettings.model_fields[name].description)) for name in _READING},
    "config": Parameter(str, "YAML file with these and all other settings."),
    "report": Parameter(str, "Write the report as JSON."),
    "trace": Parameter(str, "Record true poses and picks in this folder."),
    "state": Parameter(str, "Keep the state in this folder, and go on from it; always on with real robots."),
    "speed": Parameter(float, "Simulated seconds per second; unset: 1."),
    "exit_when_done": Parameter(bool, "Stop at the last order; unset: keep serving."),
    "port": Parameter(int, f"The console's port; unset: {DEFAULT_PORT} or the next free one."),
    "host": Parameter(str, f"The console's IP address; unset: {LOOPBACK}. Beyond loopback, set {TOKEN_VARIABLE}."),
    "epoch": Parameter(float, "Unix time from which a run with real robots counts its seconds; unset: its start."),
}
DRIVER_PARAMETERS = {
    "hosted_robots": Parameter(list, "Names of the robots in this process; unset: all."),
    "follow_clock": Parameter(bool, "Another driver publishes /clock; unset: this one does."),
}
SIM_TIME = "use_sim_time"  # rclpy declares it
KINDS = {name: parameter.kind for name, parameter in PARAMETERS.items()} | {SIM_TIME: bool}
UNSET = ""  # for any type: ROS's own "not set" is dumped as a null, which does not load
_INPUT_FILES = ("map", "orders", "inventory", "deliveries", "products", "fleet", "config")
_KIND_NAMES = {str: "text (put it in quotes)", int: "a whole number", float: "a number", bool: "true or false"}
_TRUTH = dict.fromkeys(("true", "yes", "on", "1"), True) | dict.fromkeys(("false", "no", "off", "0"), False)
_MAX_SPEED = 1000.0
CLOCK_SKEW = 5.0  # seconds by which a clock may be behind another, or behind the store


@dataclass(frozen=True)
class Run:
    """What the parameters amount to."""

    scenario: Scenario
    speed: float = 1.0
    exit_when_done: bool = False
    report: Path | None = None
    trace: Path | None = None
    epoch: float | None = None
    nodes: tuple[str, ...] = NODES
    state: Path | None = None
    host: str = LOOPBACK
    port: int | None = None
    use_sim_time: bool = True

    @property
    def on_outside_clock(self) -> bool:
        """Whether its real robots are those of another simulator, which publishes /clock."""
        return self.scenario.hardware and self.use_sim_time

    @property
    def on_system_clock(self) -> bool:
        return self.scenario.hardware and not self.use_sim_time


def parse(name: str, text: str, kind: type) -> Any:
    """The value of a launch argument."""
    try:
        return _TRUTH[text.lower()] if kind is bool else kind(text)
    except (KeyError, ValueError):
        raise InputError(f"{name}: {text!r} is not {_KIND_NAMES[kind]}") from None


def typed(name: str, value: Any, kind: type) -> Any:
    """YAML reads `007` as 7, so a number where text belongs is refused rather than turned back."""
    if kind is float and type(value) is int:
        return float(value)
    if type(value) is not kind:
        raise InputError(f"parameter {name}: {value!r} is not {_KIND_NAMES[kind]}")
    return value


def load_run(values: Mapping[str, Any], namespace: str = "") -> Run:
    """`values` holds the parameters that are set."""
    values = {name: typed(name, value, KINDS[name]) for name, value in values.items()}
    speed = values.get("speed", 1.0)
    if not (math.isfinite(speed) and 0 < speed <= _MAX_SPEED):
        raise InputError(f"speed: {speed:g} must be above 0 and at most {_MAX_SPEED:g}")
    for name in _INPUT_FILES:
        if name in values and _is_stream(values[name]):
            raise InputError(f"{values[name]}: every node reads the {name} file, so it cannot be a pipe or a device")
    paths = {name: Path(values[name]).expanduser() for name in ("config", "report", "trace", "state") if name in values}
    overrides = {setting: values[name] for name, setting in _SETTINGS.items() if name in values}
    settings = load_settings(paths.get("config"), overrides)
    exit_when_done = values.get("exit_when_done", False)
    scenario = load_scenario(settings, real=True)
    run = Run(scenario, speed, exit_when_done, paths.get("report"), paths.get("trace"), values.get("epoch"))
    run = replace(
        run,
        state=paths.get("state") or (default_folder(os.environ, namespace) if scenario.hardware else None),
        host=values.get("host", LOOPBACK),
        port=values.get("port"),
        use_sim_time=values.get(SIM_TIME, not scenario.hardware),
    )
    zone = stored_zone(run.state) if run.state and not settings.input.time_zone else None
    if zone and zone != scenario.calendar.zone:
        with collecting_notes():  # they have just been given
            return load_run({**values, "time_zone": zone}, namespace)
    return _on_hardware(run) if scenario.hardware else run


def in_force(run: Run, given: Mapping[str, Any]) -> dict[str, Any]:
    """Each parameter as the run has it, from wherever that came. Given again, they make the same run."""
    settings = run.scenario.settings
    values = {name: attrgetter(setting)(settings) for name, setting in _SETTINGS.items()}
    values["map"] = settings.map or str(bundled_path("maps/paper.yaml"))
    values["columns"] = ",".join(f"{column}={header}" for column, header in settings.input.columns.items()) or None
    values["robots"] = None if settings.fleet else len(run.scenario.robots)
    values |= {name: getattr(run, name, given.get(name)) for name in KINDS if name not in _SETTINGS}
    return {name: str(value) if isinstance(value, Path) else value for name, value in values.items()}


def _on_hardware(run: Run) -> Run:
    settings = run.scenario.settings
    if run.speed != 1:
        raise InputError(f"speed: {settings.fleet} has real robots, which run at speed 1")
    if run.trace:
        raise InputError(f"trace: {settings.fleet} has real robots, and a trace holds a simulator's true poses")
    if run.epoch is not None and not 0 <= run.epoch <= time.time() + CLOCK_SKEW:
        raise InputError(f"epoch: {run.epoch:.0f} is no Unix time in the past; do the machines' clocks agree?")
    entries = FleetFile(settings, True, run.scenario.layout).fleet.robots.values()
    return replace(run, nodes=nodes_for({entry.driver for entry in entries}))


def checked(values: Mapping[str, Any], namespace: str = "") -> tuple[Run, dict[str, Any]]:
    """Refuses bad input before any node starts. Gives the run, and the values to hand to the nodes."""
    run = load_run(values, namespace)
    if run.report is not None:
        check_report_path(run.report)
    if run.trace is not None:
        _check_folder(run.trace)
    # No YAML parser on the way takes an absolute path for a number. An input that is not here is a bundled one.
    paths = {name: Path(values[name]) for name in _INPUT_FILES if os.path.exists(values.get(name, ""))}
    paths |= {name: path for name, path in (("report", run.report), ("trace", run.trace)) if path}
    return run, {**values, **{name: str(path.absolute()) for name, path in paths.items()}}


def _is_stream(path: str) -> bool:
    return path == "/dev/stdin" or (os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path))


def _check_folder(path: Path) -> None:
    nearest = next(place for place in (path, *path.absolute().parents) if os.path.exists(place))
    if not (nearest.is_dir() and os.access(nearest, os.W_OK)):
        raise InputError(f"{path}: cannot write the trace here: {nearest} is no writable folder")
