"""YAML as plain lists, mappings and text, within limits.

Every scalar stays text, so that `007` and `no` are not changed; the model that checks a file makes the numbers.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from rmfs_ros.errors import InputError
from rmfs_ros.files.text import MAX_DEPTH, MEGABYTE, decode, read_bytes, shown

MAX_BYTES = 50 * MEGABYTE
MAX_VALUES = 3_000_000  # with aliases written out
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


class YamlMapping(dict[str, Any]):
    """A mapping that knows the line of each key."""

    def __init__(self) -> None:
        super().__init__()
        self.lines: dict[str, int] = {}


def read_yaml(path: Path, code_page: str | None = None) -> YamlMapping:
    text = decode(read_bytes(path, MAX_BYTES), str(path), code_page).replace("\xa0", " ")
    try:
        documents = _Builder(path, yaml.parse(text, _LOADER)).documents()
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line if error.problem_mark else 0
        tabs = "; indent with spaces, not tabs" if "\t" in "".join(text.split("\n")[line : line + 1]) else ""
        raise InputError(f"{path}, line {line + 1}: not valid YAML: {error.problem}{tabs}") from None
    except yaml.YAMLError as error:
        raise InputError(f"{path}: not valid YAML: {str(error).splitlines()[0]}") from None
    if len(documents) > 1:
        raise InputError(f"{path}: holds several YAML documents; remove the `---` between them")
    if documents and not isinstance(documents[0], YamlMapping):
        raise InputError(f"{path}: expected lines of the form `key: value`")
    return documents[0] if documents else YamlMapping()


class _Builder:
    def __init__(self, path: Path, events: Iterator[Any]) -> None:
        self._path = path
        self._events = events
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._values = 0

    def documents(self) -> list[Any]:
        values = (self._value(event, 0) for event in self._events if isinstance(event, yaml.NodeEvent))
        return [value for value in values if value is not None]

    def _value(self, event: Any, depth: int) -> Any:
        if depth > MAX_DEPTH:
            raise self._error(event, f"nested deeper than the limit of {MAX_DEPTH} levels")
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise self._error(event, f"*{event.anchor} refers to nothing that is complete before it")
            value, size = self._anchors[event.anchor]
            self._count(event, size)
            return value
        before = self._values
        self._count(event, 1)
        if isinstance(event, yaml.SequenceStartEvent):
            value = [self._value(item, depth + 1) for item in self._children()]
        elif isinstance(event, yaml.MappingStartEvent):
            value = self._mapping(depth + 1)
        elif event.style == "|":
            value = event.value
        else:
            value = None if not event.style and event.value in ("", "~", "null") else event.value.strip()
        if event.anchor:
            self._anchors[event.anchor] = (value, self._values - before)
        return value

    def _mapping(self, depth: int) -> YamlMapping:
        mapping = YamlMapping()
        for event in self._children():
            if not isinstance(event, yaml.ScalarEvent):
                raise self._error(event, "a key must be plain text")
            key, value = event.value.strip(), self._value(next(self._events), depth)
            if key in mapping.lines:
                raise self._error(event, f"{shown(key)} is already given on line {mapping.lines[key]}")
            if key == "<<" and isinstance(value, dict):
                mapping.update(value | mapping)
            else:
                mapping[key] = value
                mapping.lines[key] = _line(event)
        return mapping

    def _children(self) -> Iterator[Any]:
        while not isinstance(event := next(self._events), yaml.CollectionEndEvent):
            yield event

    def _count(self, event: Any, values: int) -> None:
        self._values += values
        if self._values > MAX_VALUES:
            raise self._error(event, f"more than the limit of {MAX_VALUES:,} values, with aliases written out")

    def _error(self, event: Any, cause: str) -> InputError:
        return InputError(f"{self._path}, line {_line(event)}: {cause}")


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1
