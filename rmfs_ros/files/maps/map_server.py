"""The occupancy grid that ROS's map server saves: a YAML file and the image that it names."""

import io
import warnings
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
import yaml
from numpy.typing import NDArray
from PIL import Image
from pydantic import BaseModel, ConfigDict, Field

from rmfs_ros.errors import InputError
from rmfs_ros.files.maps.schema import Metres
from rmfs_ros.files.text import MEGABYTE, read_bytes
from rmfs_ros.files.validation import validate
from rmfs_ros.files.yaml_file import read_yaml
from rmfs_ros.warehouse.occupancy import FREE, OCCUPIED, UNKNOWN, OccupancyGrid

MAX_PIXELS = 80_000_000
_FORMATS = ("PPM", "PNG", "BMP", "JPEG", "TIFF", "GIF")
_Share = Annotated[float, Field(ge=0, le=1)]


class _Description(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)

    image: str = Field(min_length=1)
    resolution: float = Field(ge=0.001, le=100)
    origin: tuple[Metres, Metres, float]
    negate: bool = False
    occupied_thresh: _Share = 0.65
    free_thresh: _Share = 0.196
    mode: Literal["trinary", "scale", "raw"] = "trinary"


def read_occupancy_grid(path: Path, code_page: str | None = None) -> OccupancyGrid:
    if path.suffix.lower() in (".pgm", ".png", ".bmp", ".jpg", ".jpeg"):
        raise InputError(f"{path}: an image has no scale; name the map server's YAML file that was saved with it")
    description = validate(_Description, read_yaml(path, code_page), str(path))
    shades, opaque = _pixels(path.parent / description.image)
    cells = _meanings(description)[shades]
    cells[~opaque] = UNKNOWN
    return OccupancyGrid(
        path.resolve(), description.resolution, description.origin, cells.shape[1], cells[::-1].tobytes()
    )


def write_occupancy_grid(grid: OccupancyGrid, path: Path) -> None:
    """The image goes beside `path`, as a PNG of the same name."""
    image = path.with_suffix(".png")
    Image.fromarray(grid.cells[::-1].view(np.uint8)).save(image)
    description = {"image": image.name, "mode": "raw", "resolution": grid.resolution, "origin": list(grid.origin)}
    path.write_text(yaml.safe_dump(description), encoding="utf-8")


def _pixels(path: Path) -> tuple[NDArray[np.uint8], NDArray[np.bool_]]:
    """Each pixel's shade, which is the mean of its colours, and whether it is opaque."""
    data = io.BytesIO(read_bytes(path, 300 * MEGABYTE))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", Image.DecompressionBombWarning)
            image = Image.open(data, formats=_FORMATS)
        if image.width * image.height > MAX_PIXELS:
            raise Image.DecompressionBombError
        if image.mode.startswith("I"):  # 16 bits
            shades = (np.asarray(image) >> 8).astype(np.uint8)
        elif image.mode == "L" and "transparency" not in image.info:
            shades = np.asarray(image)
        else:
            colours = np.asarray(image.convert("RGBA"))
            return (colours[..., :3].sum(axis=2, dtype=np.uint16) // 3).astype(np.uint8), colours[..., 3] == 255
    except Image.DecompressionBombError:
        raise InputError(f"{path}: has more than the limit of {MAX_PIXELS:,} pixels; save it coarser") from None
    except Image.UnidentifiedImageError:
        raise InputError(f"{path}: is not a PGM, PNG, BMP, JPEG, TIFF or GIF image") from None
    except (OSError, ValueError, SyntaxError) as error:
        raise InputError(f"{path}: the image is damaged or cut off: {error}") from None
    return shades, np.ones(shades.shape, dtype=np.bool_)


def _meanings(description: _Description) -> NDArray[np.int8]:
    """What each of the 256 shades stands for."""
    shades = np.arange(256)
    occupancy = shades / 255 if description.negate else 1 - shades / 255
    if description.mode == "raw":
        occupancy = np.where(shades <= 100, shades / 100, np.nan)
    between = FREE if description.mode == "scale" else UNKNOWN
    kinds = [occupancy > description.occupied_thresh, occupancy < description.free_thresh]
    return np.select(kinds, [OCCUPIED, FREE], between).astype(np.int8)
