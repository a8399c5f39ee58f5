"""Chooses the blocks and stations of a layout to suit a fleet."""

import math
from collections.abc import Sequence
from dataclasses import replace

from rmfs_ros.errors import InputError
from rmfs_ros.generate.blocks import BlockPlan

_ROBOTS_PER_STATION = 8
_PLACES_PER_ROBOT = 16


def sized_plan(
    style: BlockPlan, blocks: Sequence[int] | None = None, stations: int | None = None, replenishment_stations: int = 0
) -> BlockPlan:
    """`style` with `blocks` (columns, rows) and stations; those not given grow from the paper's with `style.robots`."""
    picking = stations or max(4, math.ceil(style.robots / _ROBOTS_PER_STATION))
    columns, rows = blocks or _blocks_for(style, picking + replenishment_stations, _PLACES_PER_ROBOT * style.robots)
    room = _room(columns, rows)
    if stations is None:
        picking = max(1, min(picking, sum(room.values()) - replenishment_stations))
    if picking + replenishment_stations > sum(room.values()):
        raise InputError(
            f"{columns} x {rows} blocks have room for {sum(room.values())} stations, "
            f"not {picking + replenishment_stations}; each needs two blocks of a side"
        )
    by_side = _share_out(picking, room)
    left = {side: room[side] - by_side.get(side, 0) for side in ("west", "east", "north", "south")}
    return replace(
        style,
        columns=columns,
        rows=rows,
        stations=by_side,
        replenishment_stations=_share_out(replenishment_stations, left),
    )


def plan_for_stock(pods: int, stations: int, replenishment_stations: int) -> BlockPlan:
    """The paper's floor, grown until it has room for these."""
    style = BlockPlan()
    blocks = _blocks_for(style, stations + replenishment_stations, pods / style.fill)
    return sized_plan(style, blocks, stations, replenishment_stations)


def _blocks_for(style: BlockPlan, stations: int, places: float) -> tuple[int, int]:
    columns, rows = style.columns, style.rows
    while columns * rows * 2 * style.block_length < places or sum(_room(columns, rows).values()) < stations:
        # Towards a square floor, where trips are shortest.
        if columns * (style.block_length + style.aisle_lanes) < rows * (2 + style.aisle_lanes):
            columns += 2
        else:
            rows += 2
    return columns, rows


def _room(columns: int, rows: int) -> dict[str, int]:
    along_rows, along_columns = (rows - 1) // 2, (columns - 1) // 2
    return {"east": along_rows, "west": along_rows, "south": along_columns, "north": along_columns}


def _share_out(stations: int, room: dict[str, int]) -> dict[str, int]:
    """Uses as few sides as will do, as each side costs a hall, and fills them evenly."""
    shares: dict[str, int] = {}
    for side in room:
        if room[side] and sum(room[used] for used in shares) < stations:
            shares[side] = 0
    for _ in range(stations):
        shares[min(shares, key=lambda side: shares[side] / room[side])] += 1
    return shares
