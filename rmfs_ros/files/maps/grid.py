"""The drawn grid of a YAML map: waypoints in every other column and line, and the lanes drawn between them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from rmfs_ros.errors import InputError
from rmfs_ros.generate.blocks import Cell, cell_name
from rmfs_ros.warehouse.layout import Layout

FLOOR, PLACE, QUEUE, PICKING, REPLENISHMENT, CHARGER = ".", "P", "q", "S", "R", "C"
_WAYPOINTS = {mark.lower(): mark for mark in (FLOOR, PLACE, QUEUE, PICKING, REPLENISHMENT, CHARGER)}
_BLANK = " #"
# Whether a lane runs (towards the higher, towards the lower) coordinate.
_ACROSS = {">": (True, False), "<": (False, True), "-": (True, True)}
_UPWARD = {"^": (True, False), "v": (False, True), "|": (True, True)}
_QUEUE_SEARCH_STEPS = 100_000


@dataclass
class Drawing:
    """Cells count from the lower left."""

    marks: dict[Cell, str] = field(default_factory=dict)
    lanes: list[tuple[Cell, Cell]] = field(default_factory=list)

    def marked(self, mark: str) -> list[Cell]:
        return [cell for cell, found in self.marks.items() if found == mark]

    @cached_property
    def _queue_cells_before(self) -> dict[Cell, list[Cell]]:
        before: dict[Cell, list[Cell]] = {}
        for start, end in self.lanes:
            if self.marks[start] == QUEUE:
                before.setdefault(end, []).append(start)
        return before

    def queue_before(self, station: Cell) -> list[Cell]:
        """The longest chain of queue cells that leads to `station`, which leaves shortcuts aside."""
        before = self._queue_cells_before
        longest: list[Cell] = []
        chains = [[station]]
        for _ in range(_QUEUE_SEARCH_STEPS):
            if not chains:
                break
            chain = chains.pop()
            longest = max(longest, chain, key=len)
            chains += [[cell, *chain] for cell in before.get(chain[0], ()) if cell not in chain]
        return longest[:-1]


def parse_drawing(text: str, source: str, first_line: int) -> Drawing:
    lines = text.split("\n")
    # Characters by (column, height), bottom line first.
    drawn = {
        (column, -number): character
        for number in reversed(range(len(lines)))
        for column, character in enumerate(lines[number].rstrip())
        if character not in _BLANK
    }
    spots = [spot for spot, character in drawn.items() if character.lower() in _WAYPOINTS]
    if not spots:
        raise InputError(f"{source}: the grid has no waypoints; begin it with `grid: |` and draw on the lines below")
    left, bottom = min(x for x, _ in spots), spots[0][1]

    def error(x: int, y: int, cause: str) -> InputError:
        return InputError(f"{source}, line {first_line - y}: grid column {x + 1}: {drawn[x, y]!r} {cause}")

    drawing = Drawing()
    for (x, y), character in drawn.items():
        (column, between_columns), (row, between_rows) = divmod(x - left, 2), divmod(y - bottom, 2)
        if between_columns and between_rows:
            raise error(x, y, "is out of line: waypoints stand in every other column and line, with lanes between")
        if not (between_columns or between_rows):
            if character.lower() not in _WAYPOINTS:
                raise error(x, y, f"stands where a waypoint belongs: one of {' '.join(_WAYPOINTS.values())} or a space")
            drawing.marks[column, row] = _WAYPOINTS[character.lower()]
            continue
        signs = _ACROSS if between_columns else _UPWARD
        if character.lower() not in signs:
            raise error(x, y, f"stands where a lane belongs: one of {' '.join(signs)} or a space")
        if any((x + sign * between_columns, y + sign * between_rows) not in drawn for sign in (-1, 1)):
            raise error(x, y, "needs a waypoint at each end")
        low, high = (column, row), (column + between_columns, row + between_rows)
        drawing.lanes += [
            lane for lane, runs in zip(((low, high), (high, low)), signs[character.lower()], strict=True) if runs
        ]
    return drawing


def draw(layout: Layout, cells: list[Cell]) -> str:
    """`cells` gives each waypoint's cell. Lanes must join neighbouring cells."""
    canvas = [[" "] * (2 * max(x for x, _ in cells) + 1) for _ in range(2 * max(y for _, y in cells) + 1)]
    for waypoint, mark in _marks(layout):
        canvas[2 * cells[waypoint][1]][2 * cells[waypoint][0]] = mark
    lanes = set(layout.lanes)
    sign_of = [{runs: sign for sign, runs in signs.items()} for signs in (_UPWARD, _ACROSS)]
    for lane in lanes:
        low, high = sorted(lane, key=cells.__getitem__)
        (x1, y1), (x2, y2) = cells[low], cells[high]
        canvas[y1 + y2][x1 + x2] = sign_of[y1 == y2][(low, high) in lanes, (high, low) in lanes]
    return "".join("".join(line).rstrip() + "\n" for line in reversed(canvas))


def grid_cells(layout: Layout) -> list[Cell] | None:
    """Each waypoint's cell, if the layout has a grid's names and lanes."""
    try:
        cells = [(int(x), int(y)) for x, y in (name[1:].split("y") for name in layout.names)]
    except ValueError:
        return None
    named = all(cell_name(*cell) == name for cell, name in zip(cells, layout.names, strict=True))
    steps = {abs(cells[a][0] - cells[b][0]) + abs(cells[a][1] - cells[b][1]) for a, b in layout.lanes}
    from_corner = min(x for x, _ in cells) == min(y for _, y in cells) == 0
    return cells if named and from_corner and steps == {1} else None


def _marks(layout: Layout) -> Iterator[tuple[int, str]]:
    yield from ((waypoint, FLOOR) for waypoint in range(len(layout.names)))
    yield from ((place, PLACE) for place in layout.places)
    yield from ((charger, CHARGER) for charger in layout.chargers)
    for stations, mark in ((layout.stations, PICKING), (layout.replenishment_stations, REPLENISHMENT)):
        for station in stations:
            yield from ((waypoint, QUEUE) for waypoint in station.queue)
            yield station.waypoint, mark
