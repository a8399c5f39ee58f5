"""Reads ROS parameters files. The nodes of a warehouse must agree, so what a file gives one of them holds for all."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from rmfs_ros.bringup.node_list import DRIVERS, NODES
from rmfs_ros.bringup.parameters import DRIVER_PARAMETERS, KINDS, parse
from rmfs_ros.errors import InputError
from rmfs_ros.files.validation import suggestion
from rmfs_ros.files.yaml_file import YamlMapping, read_yaml
from rmfs_ros.store.folder import is_temporary

_SECTION = "ros__parameters"
_ALL_NODES = (*NODES, *DRIVERS.values())
_WILDCARDS = {"*": "/[^/]+", "**": "(/[^/]+)*"}
_RCLPY_OWN = ("start_type_description_service", "qos_overrides")  # a dump has these too


class FileParameters(NamedTuple):
    shared: dict[str, Any]
    by_node: dict[str, dict[str, Any]]  # those that drivers alone have
    notices: list[str]


def read_params_files(paths: Sequence[str], namespace: str) -> FileParameters:
    """A later file overrules an earlier one."""
    found = FileParameters({}, {}, [])
    for path in paths:
        _read(Path(path).expanduser(), namespace, found)
    # A dump names its run's temporary folder, which ended with that run.
    if is_temporary(Path(found.shared.get("state", ""))):
        del found.shared["state"]
    return found


def _read(path: Path, namespace: str, found: FileParameters) -> None:
    sections = [
        (pattern, nodes, section)
        for pattern, section in _sections(path, read_yaml(path), "")
        if (nodes := [node for node in _ALL_NODES if _matches(pattern, namespace, node)])
    ]
    if not sections:
        found.notices.append(f"{path} has no section for a node in {namespace or '/'}; `/**` is for every node")
    named: dict[str, Any] = {}
    # A section that names its node overrules one with a wildcard.
    for pattern, nodes, section in sorted(sections, key=lambda each: not each[0].endswith("*")):
        for name, text in section.items():
            where = f"{path}, line {section.lines.get(name, 1)}"
            if text in (None, "") or name.partition(".")[0] in _RCLPY_OWN:
                continue
            if name in DRIVER_PARAMETERS:
                for node in nodes:
                    found.by_node.setdefault(node, {})[name] = _value(where, name, text, DRIVER_PARAMETERS[name].kind)
            elif name in KINDS:
                found.shared[name] = value = _value(where, name, text, KINDS[name])
                if not pattern.endswith("*") and named.setdefault(name, value) != value:
                    raise InputError(f"{where}: {name} is {named[name]} for another node; all nodes need the same")
            else:
                hint = suggestion(name, KINDS) or "; settings such as those of `planner` go in the `config` file"
                found.notices.append(f"{where}: the warehouse has no parameter {name!r}{hint}")


def _sections(path: Path, mapping: YamlMapping, prefix: str) -> Iterator[tuple[str, YamlMapping]]:
    """A node's name may be spread over nested keys."""
    for key, inner in mapping.items():
        if not isinstance(inner, YamlMapping) or (key == _SECTION and not prefix):
            if key == _SECTION and inner is None:
                continue
            raise InputError(
                f"{path}, line {mapping.lines.get(key, 1)}: parameters stand under a node's name or `/**`, "
                f"and then `{_SECTION}`. A file of plain settings is given as `config`"
            )
        if key == _SECTION:
            yield prefix, inner
        else:
            yield from _sections(path, inner, f"{prefix.rstrip('/')}/{key.strip('/')}" if prefix else key)


def _matches(pattern: str, namespace: str, node: str) -> bool:
    """A name with no leading / may also count from the warehouse's namespace, as in Nav2's files."""
    parts = "".join(_WILDCARDS.get(part, f"/{re.escape(part)}") for part in pattern.strip("/").split("/"))
    names = [f"{namespace}/{node}", *(() if pattern.startswith("/") else [f"/{node}"])]
    return any(re.fullmatch(parts, name) for name in names)


def _value(where: str, name: str, text: Any, kind: type) -> Any:
    if not isinstance(text, list if kind is list else str):
        raise InputError(f"{where}: {name} takes {'a list' if kind is list else 'one value'}")
    return text if isinstance(text, list) else parse(f"{where}: {name}", text, kind)
