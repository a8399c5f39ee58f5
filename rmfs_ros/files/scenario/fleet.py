"""Reads the fleet file: which robots there are, what drives each, and what it can do."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from rmfs_ros.bundled import bundled_path
from rmfs_ros.errors import InputError
from rmfs_ros.files.maps.loader import read_map
from rmfs_ros.files.maps.yaml_map import with_settings
from rmfs_ros.files.text import find_file, shown
from rmfs_ros.files.validation import locate, suggestion, validate
from rmfs_ros.files.yaml_file import YamlMapping, read_yaml
from rmfs_ros.messages.limits import MAX_ID_LENGTH
from rmfs_ros.messages.robots import NOWHERE
from rmfs_ros.settings import Settings
from rmfs_ros.settings.fleet import ENTRIES, Entry, Fleet
from rmfs_ros.settings.section import Section
from rmfs_ros.settings.vda5050 import check_topic_level, find_profile
from rmfs_ros.warehouse.layout import Layout
from rmfs_ros.warehouse.robots import Robot


def read_fleet(path: Path, code_page: str | None = None) -> Fleet:
    data = read_yaml(path, code_page)
    listed = data.get("robots")
    if not (isinstance(listed, YamlMapping) and listed):
        raise InputError(f"{path}: `robots` must list the robots by name, as in `r1: {{driver: cmd_vel}}`")
    # Each by its own model, so that a mistake is named by the keys of that driver.
    data["robots"] = {name: _entry(str(path), listed, name) for name in listed}
    fleet = validate(Fleet, data, str(path))
    owners: dict[str, str] = {}
    for name, entry in fleet.robots.items():
        try:
            address = _address(name, entry, fleet)
            if (twin := owners.setdefault(address, name)) != name:
                raise ValueError(f"{twin} has the same {address}")
        except (ValueError, InputError) as error:
            raise InputError(f"{_where(str(path), listed, name)}: {error}") from None
    return fleet.model_copy(update={"mqtt": fleet.mqtt and _beside(path, fleet.mqtt)})


def _address(name: str, entry: Entry, fleet: Fleet) -> str:
    """Where the robot's commands go, which no two may share."""
    if entry.driver == "cmd_vel":
        return f"topic {entry.topics(name).cmd_vel}"
    if entry.driver == "simulated":
        return f"name {name}"
    if fleet.mqtt is None:
        raise ValueError("a vda5050 robot needs the broker: add an `mqtt` section")
    find_profile(entry.profile, fleet.profiles)
    return f"manufacturer and serial number, {entry.manufacturer}/{check_topic_level(entry.serial_number or name)}"


def _beside(file: Path, section: Section) -> Section:
    """A path in the fleet file counts from that file."""
    paths = {key: file.absolute().parent / value.expanduser() for key, value in section if isinstance(value, Path)}
    inner = {key: _beside(file, value) for key, value in section if isinstance(value, Section)}
    return section.model_copy(update={**paths, **inner})


def _entry(source: str, listed: YamlMapping, name: str) -> Entry:
    where, choices = _where(source, listed, name), ", ".join(ENTRIES)
    if not (0 < len(name) <= MAX_ID_LENGTH and name.isprintable()):
        raise InputError(f"{where}: a robot's name has 1 to {MAX_ID_LENGTH} printable characters")
    values: Any = listed[name]
    key = next((key for key in values if key.lower() == "driver"), None) if isinstance(values, dict) else None
    if key is None or not isinstance(values[key], str):
        raise InputError(f"{where}: needs a `driver`, one of {choices}")
    driver = values[key].lower()
    if driver not in ENTRIES:
        hint = suggestion(driver, ENTRIES) or f"; the drivers are {choices}"
        raise InputError(f"{where}: there is no driver {shown(values[key])}{hint}")
    try:
        return validate(ENTRIES[driver], values, source)
    except InputError as error:
        raise InputError("\n".join(f"{line} (robot {name})" for line in str(error).splitlines())) from None


def _where(source: str, listed: YamlMapping, name: str) -> str:
    return locate(source, {"robots": listed}, ("robots", name))


class FleetFile:
    """The fleet that the settings name, on their map. Unless `real`, every robot is simulated.

    A limit that an entry leaves out is the config's, or else the map's. A robot with no start is at NOWHERE.
    """

    def __init__(self, settings: Settings, real: bool, layout: Layout | None = None) -> None:
        self.path = find_file(settings.fleet or "", "config")
        self._settings, self._real = settings, real
        self._layout = layout or read_map(settings.map or bundled_path("maps/paper.yaml"), settings.input.encoding)
        self._version = self._version_on_disk()
        self.fleet = read_fleet(self.path, settings.input.encoding)
        if real and not settings.map and any(entry.driver != "simulated" for entry in self.fleet.robots.values()):
            raise InputError(f"{self.path} has real robots, so name the map of their floor with --map")

    def robots(self) -> tuple[Robot, ...]:
        return tuple(self._robot(name, entry) for name, entry in self.fleet.robots.items())

    def find(self, name: str) -> Robot | None:
        """As the file has it now. Raises InputError while the file is unsound."""
        if (version := self._version_on_disk()) != self._version:
            self.fleet = read_fleet(self.path, self._settings.input.encoding)
            self._version = version
        entry = self.fleet.robots.get(name)
        return None if entry is None else self._robot(name, entry)

    def _robot(self, name: str, entry: Entry) -> Robot:
        layout = self._layout
        mapped = (robot for robot in layout.robots if robot.name == name)
        robot = next(mapped, Robot(name, NOWHERE, 0.0, layout.robot_limits))
        if entry.at is not None:
            if entry.at not in layout.waypoint_named:
                hint = suggestion(entry.at, layout.names)
                raise InputError(f"{self.path}: robots.{name}.at: map {layout.name} has no {shown(entry.at)}{hint}")
            robot = replace(robot, waypoint=layout.waypoint_named[entry.at])
        if "heading" in entry.model_fields_set:
            robot = replace(robot, heading=entry.heading)
        limits = with_settings(with_settings(robot.limits, self._settings.robot), entry)
        driver = entry.driver if self._real else "simulated"
        return replace(robot, limits=limits, simulated=driver == "simulated", shares_pause=driver == "vda5050")

    def _version_on_disk(self) -> tuple[int, int] | None:
        try:
            status = self.path.stat()
        except OSError:
            return None
        return status.st_mtime_ns, status.st_size
