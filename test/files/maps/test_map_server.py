import math

import numpy as np
import pytest
from PIL import Image

from rmfs_ros.cli.main import main
from rmfs_ros.errors import InputError
from rmfs_ros.files.maps.loader import read_map
from rmfs_ros.files.maps.map_server import read_occupancy_grid
from rmfs_ros.roads.faults import find_faults
from rmfs_ros.roads.obstacles import image_warnings
from support.site_maps import room, save_site

SHADES = np.array([[0, 205, 254], [254, 254, 254]], dtype=np.uint8)


@pytest.mark.parametrize(
    ("name", "pixels", "keys"),
    [
        ("i.pgm", SHADES, ""),
        ("i.png", 255 - SHADES, "negate: 1"),
        ("i.bmp", np.dstack([SHADES] * 3), "mode: trinary"),
        ("i.png", SHADES.astype(np.uint16) * 257, ""),
        ("i.png", np.dstack([SHADES, np.where(SHADES == 205, 0, 255).astype(np.uint8)]), "mode: scale"),
        ("i.pgm", np.array([[100, 255, 0], [0, 0, 0]], dtype=np.uint8), "mode: raw"),
    ],
)
def test_each_way_of_saving_gives_the_same_cells_from_the_bottom_up(tmp_path, name, pixels, keys):
    Image.fromarray(pixels).save(tmp_path / name)
    (tmp_path / "i.yaml").write_text(f"image: {name}\nresolution: 0.05\norigin: [0, 0, 0]\n{keys}")
    assert read_occupancy_grid(tmp_path / "i.yaml").cells.tolist() == [[0, 0, 0], [100, -1, 0]]


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"P5 100 80 255\nabc", "damaged or cut off"), (b"text", "is not a PGM"), (b"P5 10000 9000 255\n", "limit of")],
)
def test_a_bad_image_is_named(tmp_path, content, cause):
    site = save_site(tmp_path)
    (tmp_path / "room.pgm").write_bytes(content)
    with pytest.raises(InputError, match=f"room.pgm: .*{cause}"):
        read_map(site)


def test_a_lane_through_an_obstacle_is_a_fault_and_one_beside_it_a_warning(tmp_path, capsys):
    site = save_site(tmp_path, (2.55, 1.05), (7.35, 2.55), (4.25, 6.25))
    command = ["check", "--map", str(site), "--picture", str(tmp_path / "site.png")]
    assert main(command) == 2
    said = capsys.readouterr().err
    assert "cross an obstacle of room.yaml: 0 to 1;" in said
    assert "a loaded robot needs: 2 to 3 (0.28 m)\n" in said
    assert "taken for a pod: 7\n" in said
    site.write_text(site.read_text().replace("room.yaml", "{file: room.yaml, check: false}"))
    assert main(command) == 0
    assert "Warning: lanes that cross an obstacle: 0 to 1\n" in capsys.readouterr().err


def test_a_turned_image_lies_where_its_origin_says(tmp_path):
    site = save_site(tmp_path)
    Image.fromarray(np.rot90(room((2.55, 1.05)), -1)).save(tmp_path / "room.pgm")
    (tmp_path / "room.yaml").write_text(f"image: room.pgm\nresolution: 0.1\norigin: [9, -0.5, {math.pi / 2}]")
    layout = read_map(site)
    assert [fault.waypoints for fault in find_faults(layout, 1)] == [(0, 1)]
    assert list(image_warnings(layout)) == []


def test_an_image_of_somewhere_else_is_noticed(tmp_path):
    site = save_site(tmp_path)
    (tmp_path / "room.yaml").write_text("image: room.pgm\nresolution: 0.1\norigin: [40, -30, 0]")
    [warning] = image_warnings(read_map(site))
    assert warning.startswith("waypoints outside the image")
