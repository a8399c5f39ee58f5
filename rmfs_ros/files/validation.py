"""Checking what a person wrote against a model: lenient about spelling, exact about what is wrong and where."""

import difflib
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from rmfs_ros.errors import InputError
from rmfs_ros.files.text import shown

Model = TypeVar("Model", bound=BaseModel)
Place = Sequence[str | int]

_DECIMAL_COMMA = re.compile(r"[-+]?(0,\d+|\d+,(?!\d{3}$)\d+)")  # 1,500 could be either
_SHOWN_ERRORS = 5


def validate(model: type[Model], data: dict[str, Any], source: str) -> Model:
    """Mends `data` in place where the meaning is plain: case of keys and choices, decimal commas, empty values."""
    while True:
        try:
            return model.model_validate(data)
        except ValidationError as failure:
            errors: list[Any] = [{**error, "loc": _as_written(data, error["loc"])} for error in failure.errors()]
        if not sum(_mend(model, data, error) for error in errors):
            causes = [
                f"{locate(source, data, error['loc'])}: {_cause(model, error)}" for error in errors[:_SHOWN_ERRORS]
            ]
            raise InputError("\n".join(dict.fromkeys(causes)))


def locate(source: str, data: Any, place: Place) -> str:
    """As in `site.yaml, line 7: robots.count`."""
    line = None
    for step in place:
        line = getattr(data, "lines", {}).get(step, line)
        data = _child(data, step)
    path = ".".join(str(step + 1) if isinstance(step, int) else step for step in place)
    return source + (f", line {line}" if line else "") + (f": {path}" if path else "")


def suggestion(word: str, choices: Iterable[str]) -> str:
    close = difflib.get_close_matches(word, list(choices), n=1)
    return f"; did you mean {close[0]!r}?" if close else ""


def setting_names(model: type[BaseModel]) -> Iterator[str]:
    """Every key of a model, nested ones as `section.key`."""
    for name, field in model.model_fields.items():
        section = field.annotation
        if isinstance(section, type) and issubclass(section, BaseModel):
            yield from (f"{name}.{inner}" for inner in setting_names(section))
        else:
            yield name


def _as_written(data: Any, place: Place) -> Place:
    """Cuts off the steps that lead into a plain value: those of unions and short forms."""
    for depth, step in enumerate(place):
        if not isinstance(data, dict | list):
            return place[:depth]
        data = _child(data, step)
    return place


def _mend(model: type[BaseModel], data: Any, error: Any) -> bool:
    if not error["loc"]:
        return False
    *path, key = error["loc"]
    for step in path:
        data = _child(data, step)
    value = error["input"]
    if not isinstance(data, dict | list) or (isinstance(data, dict) and key not in data):
        return False
    if error["type"] == "extra_forbidden" and isinstance(data, dict):
        for name in _section_at(model, path).model_fields:
            if _letters(name) == _letters(key) and name not in data:
                data[name] = data.pop(key)
                lines = getattr(data, "lines", {})
                lines[name] = lines.get(key)
                return True
    elif value is None and isinstance(data, dict) and key in _section_at(model, path).model_fields:
        del data[key]
        return True
    elif error["type"] == "float_parsing" and _DECIMAL_COMMA.fullmatch(value):
        data[key] = value.replace(",", ".")
        return True
    elif error["type"] == "literal_error" and isinstance(value, str) and value != value.lower():
        data[key] = value.lower()
        return True
    return False


def _cause(model: type[BaseModel], error: Any) -> str:
    if error["type"] == "extra_forbidden":
        *path, key = error["loc"]
        known = _section_at(model, path).model_fields
        elsewhere = [name for name in setting_names(model) if name.split(".")[-1] == key]
        if key in known or _letters(key) in map(_letters, known):
            return "is given twice"
        hint = f"; did you mean {elsewhere[0]!r}?" if elsewhere else suggestion(key.lower(), known)
        return "unknown key" + (hint or f"; the keys here are {', '.join(known)}")
    if error["type"] == "missing":
        return "is missing"
    if error["input"] is None:
        return "has no value"
    if error["type"] in ("model_type", "dict_type"):
        return f"should hold `key: value` entries, not {shown(error['input'])}"
    message = error["msg"].removeprefix("Input ").removeprefix("Value error, ").split(", unable to")[0]
    return message if isinstance(error["input"], dict | list) else f"{message}, not {shown(error['input'])}"


def _section_at(model: type[BaseModel], path: Place) -> type[BaseModel]:
    for step in path:
        if isinstance(step, str) and step in model.model_fields:
            model = _model_in(model.model_fields[step].annotation) or model
    return model


def _model_in(annotation: Any) -> type[BaseModel] | None:
    if not get_args(annotation):
        return annotation if isinstance(annotation, type) and issubclass(annotation, BaseModel) else None
    return next(filter(None, map(_model_in, get_args(annotation))), None)


def _child(data: Any, step: str | int) -> Any:
    if isinstance(data, list) and isinstance(step, int):
        return data[step] if step < len(data) else None
    return data.get(step) if isinstance(data, dict) else None


def _letters(key: str) -> str:
    return re.sub(r"[\s_-]", "", key).lower()
