"""Settings from a config file, with command-line options on top."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from rmfs_ros.files.text import bundled_for, find_file
from rmfs_ros.files.validation import validate
from rmfs_ros.files.yaml_file import read_yaml
from rmfs_ros.settings import Settings

_FILE_SETTINGS = {"map": "maps", **dict.fromkeys(("orders", "inventory", "deliveries", "products", "fleet"), "config")}


def load_settings(config: Path | None, overrides: Mapping[str, object]) -> Settings:
    """An override names a nested setting as `section.key`, or gives a mapping with some keys of the section."""
    values: dict[str, Any] = {}
    if config is not None:
        path = find_file(config, "config")
        code_page = str(overrides.get("input.encoding") or "") or None
        values = validate(Settings, read_yaml(path, code_page), str(path)).model_dump(exclude_unset=True)
        for name, folder in _FILE_SETTINGS.items():
            if values.get(name):
                values[name] = _beside(path, values[name], folder)
        if history := values.get("replenishment", {}).get("history"):
            values["replenishment"]["history"] = _beside(path, history, "config")
    for name, value in overrides.items():
        _override(values, name, value)
    return validate(Settings, values, "options")


def _beside(config: Path, name: str, folder: str) -> str:
    """A path in a config file counts from that file; a bundled file's name serves where there is no such file."""
    local = config.absolute().parent / Path(name.replace("\\", "/")).expanduser()
    if not local.is_file() and (
        bundled_for(name, folder) or (Path(name).parent == Path(folder) and Path(name).is_file())
    ):
        return name
    return str(local)


def _override(values: dict[str, Any], name: str, value: object) -> None:
    section, _, key = name.partition(".")
    if key:
        _override(values.setdefault(section, {}), key, value)
    elif isinstance(value, Mapping) and isinstance(values.get(name), dict):
        for inner, inner_value in value.items():
            _override(values[name], inner, inner_value)
    else:
        values[name] = str(value) if isinstance(value, Path) else dict(value) if isinstance(value, Mapping) else value
