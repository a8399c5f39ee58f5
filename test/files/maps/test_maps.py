import re
from dataclasses import fields
from pathlib import Path

import pytest

from rmfs_ros.errors import InputError
from rmfs_ros.files.maps.loader import read_map
from rmfs_ros.files.maps.writer import format_map
from rmfs_ros.generate.blocks import BlockPlan, block_layout
from rmfs_ros.roads.faults import find_faults

GRID = """
spacing: [1.2, 2]
origin: [10, 0]
grid: |
  .<.<S
  v   ^
  .-P q
  v   ^
  .>.>q
"""
GRAPH = """
waypoints: {007: [0, 0], no: [2, 0], pick: [2, 2.5], shelf: [-1.5, 0]}
one_way: [[007, no, pick, 007]]
two_way: [[007, shelf]]
places: [shelf]
stations: {packer: {at: pick, queue: [no], capacity: 4}}
pods: {at: {1E5: shelf}}
robots: {max_speed: 1, at: {a: 007, b: {at: shelf, heading: 1.5, max_speed: 2}}}
walls: [[[5, 0], [6, 0], [6, 1]]]
"""


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "floor.yaml").write_text(text)
        return read_map(tmp_path / "floor.yaml")

    return read


def values(layout):
    return {field.name: getattr(layout, field.name) for field in fields(layout)}


def lanes(layout):
    return {f"{layout.names[start]}>{layout.names[end]}" for start, end in layout.lanes}


def test_a_drawn_grid(read):
    layout = read(GRID)
    ring = {"x0y0>x1y0", "x1y0>x2y0", "x2y0>x2y1", "x2y1>x2y2", "x2y2>x1y2", "x1y2>x0y2", "x0y2>x0y1", "x0y1>x0y0"}
    assert lanes(layout) == ring | {"x0y1>x1y1", "x1y1>x0y1"}
    assert [layout.points[place] for place in layout.places] == [(11.2, 2.0)]
    assert [layout.names[waypoint] for waypoint in layout.stations[0].lane] == ["x2y0", "x2y1", "x2y2"]


def test_a_waypoint_graph(read):
    layout = read(GRAPH)
    assert lanes(layout) == {"007>no", "no>pick", "pick>007", "007>shelf", "shelf>007"}
    assert (layout.stations[0].name, layout.stations[0].lane, layout.stations[0].capacity) == ("packer", (1, 2), 4)
    assert (layout.pods, layout.pod_count, layout.robot_count) == ({"1E5": 3}, 1, 2)
    assert [(robot.heading, robot.limits.max_speed) for robot in layout.robots] == [(0, 1), (1.5, 2)]
    assert layout.walls == (((5, 0), (6, 0), (6, 1)),)


@pytest.mark.parametrize("text", [GRID, GRAPH, GRID + "waypoints: {bay: [3, 3]}\ntwo_way: [[bay, x0y0]]"])
def test_a_written_map_reads_back_the_same(read, text):
    layout = read(text)
    assert values(read(format_map(layout))) == values(layout)


def test_the_bundled_map_is_the_generators_default():
    assert values(read_map("paper")) == values(block_layout(BlockPlan(name="paper")))


def test_a_local_file_comes_before_a_bundled_one(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert len(read_map("small").places) == len(read_map("maps/small.yaml").places) == 32
    Path("small.yaml").write_text(GRID)
    assert len(read_map("small.yaml").places) == 1


def test_the_manuals_maps_have_no_faults(read):
    examples = re.findall(r"```yaml\n(.*?)```", (Path(__file__).parents[3] / "docs/maps.md").read_text(), re.DOTALL)
    examples = [text for text in examples if "graph:" not in text]  # that one needs Nav2's files
    assert [find_faults(layout, layout.robot_count) for layout in map(read, examples)] == [[], []]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name: x", "needs a `grid` or `waypoints`"),
        (GRID.replace(".-P", ".-X"), "line 7: grid column 3: 'X' stands where a waypoint belongs"),
        (GRID.replace(".-P", ".^P"), "line 7: grid column 2: '\\^' stands where a lane belongs"),
        (GRID.replace(".-P", ".- "), "needs a waypoint at each end"),
        (GRID.replace(".-P", "q-P"), "the q at x0y1 is in no line"),
        (GRID.replace("S", ".").replace("q", "."), "no picking station"),
        (GRID + "pods: 2", "2 pods do not fit on 1 storage places"),
        (GRAPH.replace("[shelf]", "[shelv]"), "line 5: places: there is no waypoint 'shelv'; did you mean 'shelf'"),
        (GRAPH.replace("capacity", "capcity"), "did you mean 'capacity'"),
        (GRAPH.replace("queue: [no]", "queue: [007]"), "no lane from 007 to pick"),
        (GRAPH.replace("1E5: shelf", "1E5: no"), "not a storage place"),
        (GRAPH.replace("[2, 2.5]", "[2, 0]"), "no and pick are both at"),
        (GRAPH.replace("[2, 2.5]", "[2, .inf]"), "waypoints.pick.2: should be a valid number"),
    ],
    ids=lambda text: text[-20:],
)
def test_a_mistake_is_named(read, text, message):
    with pytest.raises(InputError, match=f"floor.yaml.*{message}"):
        read(text)
