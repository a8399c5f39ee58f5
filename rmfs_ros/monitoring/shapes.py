"""What a picture of the floor is made of, and how one picture differs from the last."""

from collections.abc import Iterable
from enum import Enum
from typing import NamedTuple

Vector = tuple[float, float, float]
Colour = tuple[float, float, float, float]


class Form(Enum):
    """Named as RViz's marker types."""

    ARROW = "ARROW"
    CUBE = "CUBE"
    CUBE_LIST = "CUBE_LIST"
    CYLINDER = "CYLINDER"
    LINE_LIST = "LINE_LIST"
    LINE_STRIP = "LINE_STRIP"
    TEXT = "TEXT_VIEW_FACING"


class Shape(NamedTuple):
    """Known by `layer` and `number`. Lines are `size[0]` wide and text is `size[2]` high."""

    layer: str
    number: int
    form: Form
    colour: Colour
    size: Vector
    position: Vector = (0.0, 0.0, 0.0)
    heading: float = 0.0
    points: tuple[Vector, ...] = ()
    text: str = ""


def label(layer: str, number: int, text: str, position: Vector, height: float) -> Shape:
    # RViz takes the first size for the width of a space, and by default makes that far too wide.
    return Shape(layer, number, Form.TEXT, (1.0, 1.0, 1.0, 1.0), (0.35 * height, 0.0, height), position, text=text)


class Shown:
    """What viewers have been sent."""

    def __init__(self) -> None:
        self._shapes: dict[tuple[str, int], Shape] = {}

    def update(self, shapes: Iterable[Shape], whole: bool = False) -> tuple[list[Shape], list[Shape]]:
        """Gives the shapes to draw, which are the changed ones unless `whole`, and those to delete."""
        before, self._shapes = self._shapes, {(shape.layer, shape.number): shape for shape in shapes}
        draw = [shape for key, shape in self._shapes.items() if whole or before.get(key) != shape]
        return draw, [shape for key, shape in before.items() if key not in self._shapes]
