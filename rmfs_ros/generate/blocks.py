"""Block layouts: blocks of storage places between aisles, inside a ring road, with a hall before each row of stations.

Cells count from the ring's south-west corner. On a one-way floor even rows run east and odd columns north, which
makes the ring turn counter-clockwise and neighbouring aisles alternate.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise, product

from rmfs_ros.errors import InputError
from rmfs_ros.warehouse.layout import Layout, Station

Cell = tuple[int, int]

SIDES = {"east": (1, 0), "west": (-1, 0), "south": (0, -1), "north": (0, 1)}
MAX_WAYPOINTS = 250_000
_BLOCK_DEPTH = 2  # so that every place touches an aisle


@dataclass(frozen=True)
class BlockPlan:
    """The defaults are the paper's floor. Station counts are by side."""

    columns: int = 7
    rows: int = 9
    block_length: int = 4
    aisle_lanes: int = 1
    two_way: bool = False
    clockwise: bool = False
    hall_width: int = 6
    open_hall: bool = False  # cross lanes all over the halls, which also join at the corners
    queue_length: int = 4  # of each winding
    queue_windings: int = 3
    stations: Mapping[str, int] = field(default_factory=lambda: {"east": 4})
    replenishment_stations: Mapping[str, int] = field(default_factory=lambda: {"west": 4})
    fill: float = 0.85
    robots: int = 8
    spacing: float = 1.0
    name: str = "blocks"


def cell_name(column: int, row: int) -> str:
    return f"x{column}y{row}"


def block_layout(plan: BlockPlan | None = None) -> Layout:
    plan = plan or BlockPlan()
    floor = _Floor(plan)
    cells = sorted(floor.roads | floor.places | floor.bays, key=lambda cell: cell[::-1])
    index = {cell: waypoint for waypoint, cell in enumerate(cells)}
    left, bottom = min(x for x, _ in cells), cells[0][1]

    def stations(lanes: list[list[Cell]], prefix: str) -> tuple[Station, ...]:
        ordered = sorted(([index[cell] for cell in lane] for lane in lanes), key=lambda lane: lane[-1])
        return tuple(Station(f"{prefix}{n}", lane[-1], tuple(lane[:-1])) for n, lane in enumerate(ordered, 1))

    return Layout(
        name=plan.name,
        names=tuple(cell_name(x - left, y - bottom) for x, y in cells),
        points=tuple(
            (round((x - left + 0.5) * plan.spacing, 6), round((y - bottom + 0.5) * plan.spacing, 6)) for x, y in cells
        ),
        lanes=tuple(sorted((index[start], index[end]) for start, end in floor.lanes)),
        places=tuple(sorted(index[cell] for cell in floor.places)),
        stations=stations(floor.picking, "s"),
        replenishment_stations=stations(floor.replenishment, "in"),
        pod_count=math.floor(plan.fill * len(floor.places) + 1e-9),
        robot_count=plan.robots,
    )


class _Floor:
    def __init__(self, plan: BlockPlan) -> None:
        self.plan = plan
        self.block = (plan.block_length, _BLOCK_DEPTH)
        self.blocks = (plan.columns, plan.rows)
        self.size = [
            n * (b + plan.aisle_lanes) - plan.aisle_lanes + 2 for n, b in zip(self.blocks, self.block, strict=True)
        ]
        self.sides = [s for s in SIDES if plan.stations.get(s, 0) + plan.replenishment_stations.get(s, 0)]
        self._check()
        storage = set(product(range(self.size[0]), range(self.size[1])))
        self.places = {cell for cell in storage if self._in_block(cell, 0) and self._in_block(cell, 1)}
        self.roads = (storage - self.places) | set(self._halls())
        self.lanes = {
            (cell, target)
            for cell in self.roads | self.places
            for step in SIDES.values()
            if self._may_drive(cell, step, target := (cell[0] + step[0], cell[1] + step[1]))
        }
        self.bays: set[Cell] = set()
        self.picking: list[list[Cell]] = []
        self.replenishment: list[list[Cell]] = []
        for side in self.sides:
            self._add_stations(side)

    def _check(self) -> None:
        plan = self.plan
        if not plan.two_way and (self.size[0] % 2 or self.size[1] % 2 or plan.block_length % 2):
            raise InputError("one-way aisles alternate, so they need an odd number of blocks each way, of even length")
        if plan.queue_windings % 2 == 0 or not 0 < plan.queue_windings < 2 * (_BLOCK_DEPTH + plan.aisle_lanes):
            raise InputError("a queue has 1, 3 or 5 windings")
        if plan.hall_width < 2 or (plan.open_hall and plan.hall_width % 2):
            raise InputError("a hall is at least 2 cells wide, and an open hall an even number")
        if not any(plan.stations.values()):
            raise InputError("a layout needs a picking station")
        margin = 2 * (plan.hall_width + plan.queue_length)
        if (self.size[0] + margin) * (self.size[1] + margin) > MAX_WAYPOINTS:
            raise InputError(f"the floor would have more than the limit of {MAX_WAYPOINTS:,} cells")

    def _in_block(self, cell: Cell, axis: int) -> bool:
        period = self.block[axis] + self.plan.aisle_lanes
        return 0 < cell[axis] < self.size[axis] - 1 and (cell[axis] - 1) % period < self.block[axis]

    def _depth(self, cell: Cell, axis: int) -> int:
        """Cells beyond the ring: 0 on it, negative inside."""
        return max(-cell[axis], cell[axis] - self.size[axis] + 1)

    def _halls(self) -> Iterator[Cell]:
        width = {side: self.plan.hall_width * (side in self.sides) for side in SIDES}
        columns = range(-width["west"], self.size[0] + width["east"])
        for cell in product(columns, range(-width["south"], self.size[1] + width["north"])):
            beyond = (self._depth(cell, 0) > 0) + (self._depth(cell, 1) > 0)
            if beyond == 1 or (beyond == 2 and self.plan.open_hall):
                yield cell

    def _flow(self, cell: Cell, axis: int) -> int:
        """The direction, 1 or -1, of the one-way line through `cell` along `axis`."""
        across = 1 - axis
        line = cell[across] + (self.plan.hall_width if self._depth(cell, across) > 0 else 0)
        return (1 if line % 2 == axis else -1) * (-1 if self.plan.clockwise else 1)

    def _may_drive(self, cell: Cell, step: Cell, target: Cell) -> bool:
        if target not in self.roads:
            return target in self.places
        if self.plan.two_way or cell in self.places:
            return True
        axis = int(step[0] == 0)
        across = 1 - axis
        if 0 < self._depth(cell, across) < self.plan.hall_width - 1 and not self.plan.open_hall:
            return False
        changes_lane = self._in_block(cell, across) and self._depth(cell, axis) < 0
        return changes_lane or step[axis] == self._flow(cell, axis)

    def _add_stations(self, side: str) -> None:
        plan = self.plan
        along = int(SIDES[side][1] == 0)
        picking = plan.stations.get(side, 0)
        count = picking + plan.replenishment_stations.get(side, 0)
        # A station's exit faces an aisle that leads into the storage area, and its queue winds back from there.
        winding = 1 if (side in ("east", "south")) != plan.clockwise else -1
        period = self.block[along] + plan.aisle_lanes
        first = 1 + self.block[along] + (period + plan.aisle_lanes - 1 if winding < 0 and not plan.two_way else 0)
        exits = [first + 2 * period * n for n in range(self.blocks[along] // 2)]
        exits = [at for at in exits if 0 <= at + winding * plan.queue_windings < self.size[along] > at]
        if count > len(exits):
            raise InputError(
                f"the {side} side has room for {len(exits)} stations, not {count}; each needs two blocks of its length"
            )
        start = (len(exits) - count) // 2
        for number, at in enumerate(exits[start : start + count]):
            lane = self._add_bay(side, [at + winding * n for n in range(plan.queue_windings, -1, -1)])
            (self.picking if number < picking else self.replenishment).append(lane)

    def _add_bay(self, side: str, lines: list[int]) -> list[Cell]:
        """Lays a winding queue and its exit lane on `lines`; returns the cells from the entrance to the station."""
        axis = int(SIDES[side][0] == 0)
        outward = SIDES[side][axis]
        hall_edge = (self.size[axis] - 1 if outward > 0 else 0) + outward * self.plan.hall_width

        def cell(line: int, depth: int) -> Cell:
            out = hall_edge + outward * depth
            return (line, out) if axis else (out, line)

        length = self.plan.queue_length
        path: list[Cell] = []
        for number, line in enumerate(lines):
            path += [cell(line, depth) for depth in range(1, length + 1)][:: -1 if number % 2 else 1]
            if number % 2 == 0:
                self.lanes.add((cell(line, 0), cell(line, 1)))
            elif line != lines[-1]:
                self.lanes.add((cell(line, length), cell(lines[number + 1], length)))  # skips a winding
        self.lanes.update(pairwise([*path, cell(lines[-1], 0)]))
        self.bays.update(path)
        return path[: len(path) - length + 1]
