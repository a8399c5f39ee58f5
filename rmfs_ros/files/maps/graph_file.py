"""Reads the file that a map's `graph` names, and tells its format by what it holds."""

import json
from pathlib import Path
from typing import Any

from rmfs_ros.errors import InputError
from rmfs_ros.files.maps.graph import Graph
from rmfs_ros.files.maps.lif import read_lif
from rmfs_ros.files.maps.nav2_route import read_route_graph
from rmfs_ros.files.maps.schema import GraphEntry
from rmfs_ros.files.text import MEGABYTE, decode, read_bytes

_MAX_BYTES = 200 * MEGABYTE


def read_graph(path: Path, entry: GraphEntry, code_page: str | None = None) -> Graph:
    data = _read_json(path, code_page)
    if isinstance(data, dict) and "layouts" in data:
        graph = read_lif(path, data, entry)
    elif isinstance(data, dict) and "features" in data:
        graph = read_route_graph(path, data, entry)
    else:
        raise InputError(f"{path}: is neither a LIF file, which has `layouts`, nor a Nav2 route graph, with `features`")
    if not graph.points:
        raise graph.error("has no nodes")
    return graph


def _number(text: str) -> float:
    """GIS programs write the id 12 as 12.0."""
    return int(number) if (number := float(text)).is_integer() else number


def _read_json(path: Path, code_page: str | None) -> Any:
    text = decode(read_bytes(path, _MAX_BYTES), str(path), code_page)
    try:
        return json.loads(text, parse_float=_number)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: is not JSON: {error.msg} at column {error.colno}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{path}: is nested too deeply, or has a number that is too long") from None
