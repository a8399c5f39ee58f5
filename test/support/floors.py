"""Floors for tests: drawn by hand, and drawn at random."""

import itertools
import math
import random
from dataclasses import replace

from rmfs_ros.files.maps.grid import parse_drawing
from rmfs_ros.generate.blocks import BlockPlan, block_layout
from rmfs_ros.roads.faults import find_faults
from rmfs_ros.warehouse.layout import Layout, Station


def drawn(grid, spacing=1.0, **fields):
    """A layout from a map's grid. Waypoints are named x0y0 and so on, from the lower left."""
    drawing = parse_drawing(grid, "test", 1)
    cells = list(drawing.marks)
    index = {cell: waypoint for waypoint, cell in enumerate(cells)}
    stations = [
        Station(f"s{number}", index[cell], tuple(index[other] for other in drawing.queue_before(cell)))
        for number, cell in enumerate(drawing.marked("S"), 1)
    ]
    return Layout(
        name="drawn",
        names=tuple(f"x{x}y{y}" for x, y in cells),
        points=tuple((x * spacing, y * spacing) for x, y in cells),
        lanes=tuple((index[tail], index[head]) for tail, head in drawing.lanes),
        places=tuple(index[cell] for cell in drawing.marked("P")),
        stations=tuple(stations),
        **fields,
    )


def blocks(rng, two_way, spacing=1.0):
    rows = rng.choice([3, 5])
    plan = BlockPlan(
        columns=rng.choice([1, 3]),
        rows=rows,
        block_length=rng.choice([2, 4]),
        two_way=two_way,
        hall_width=rng.choice([2, 4]),
        queue_length=rng.randint(2, 4),
        queue_windings=rng.choice([1, 3]),
        stations=rng.choice([{"east": 1}, {"east": 1, "west": 1}, {"east": rows // 2}]),
        replenishment_stations={},
        spacing=spacing,
    )
    return block_layout(plan)


def maze(rng):
    """Two-way corridors one robot wide, nearly a tree, so full of dead ends. Stations have no queue."""
    size = rng.randint(2, 4)
    junctions, lanes = [(0, 0)], set()
    while len(junctions) < size * size:
        x, y = rng.choice(junctions)
        dx, dy = rng.choice([(1, 0), (-1, 0), (0, 1), (0, -1)])
        end = (x + 4 * dx, y + 4 * dy)
        if all(0 <= value < 4 * size for value in end) and (end not in junctions or rng.random() < 0.02):
            junctions += [end] * (end not in junctions)
            lanes.update(itertools.pairwise((x + step * dx, y + step * dy) for step in range(5)))
    corridor = sorted({cell for lane in lanes for cell in lane})
    bays = {(x + dx, y + dy): (x, y) for x, y in corridor for dx, dy in [(1, 0), (-1, 0), (0, 1), (0, -1)]}
    chosen = [bay for bay in sorted(bays.keys() - set(corridor)) if rng.random() < 0.6]
    rng.shuffle(chosen)
    lanes.update((bay, bays[bay]) for bay in chosen)
    cells = corridor + chosen
    index = {cell: waypoint for waypoint, cell in enumerate(cells)}
    stations = rng.randint(1, 3)
    return Layout(
        name="maze",
        names=tuple(f"x{x}y{y}" for x, y in cells),
        points=tuple((float(x), float(y)) for x, y in cells),
        lanes=tuple(sorted({(index[a], index[b]) for lane in lanes for a, b in (lane, lane[::-1])})),
        places=tuple(index[bay] for bay in chosen[stations:]),
        stations=tuple(Station(f"s{number}", index[bay]) for number, bay in enumerate(chosen[:stations], 1)),
    )


def fine(rng):
    """A waypoint halfway along each aisle and queue lane, so that neighbours are closer than a robot is wide."""
    layout = blocks(rng, rng.random() < 0.5, spacing=1.3)
    points, halfway, lanes = list(layout.points), {}, []
    position = {waypoint: place for station in layout.stations for place, waypoint in enumerate(station.lane)}
    for tail, head in layout.lanes:
        if head in position and position[head] != position.get(tail, -1) + 1:
            continue
        if tail in layout.places or head in layout.places:
            lanes.append((tail, head))
            continue
        if (tail, head) not in halfway:
            halfway[tail, head] = halfway[head, tail] = len(points)
            points.append(tuple((a + b) / 2 for a, b in zip(points[tail], points[head])))
        lanes += [(tail, halfway[tail, head]), (halfway[tail, head], head)]
    stations = [
        replace(station, queue=tuple(w for pair in itertools.pairwise(station.lane) for w in (pair[0], halfway[pair])))
        for station in layout.stations
    ]
    names = tuple(f"w{waypoint}" for waypoint in range(len(points)))
    return replace(layout, names=names, points=tuple(points), lanes=tuple(lanes), stations=tuple(stations))


def crooked(rng):
    """No right angles, and diagonal lanes that cross each other between waypoints."""
    layout = blocks(rng, True, spacing=1.8)
    special = {*layout.places, *(waypoint for station in layout.stations for waypoint in station.lane)}
    aisles = [waypoint for waypoint in range(len(layout.points)) if waypoint not in special]
    diagonals = [
        (a, b)
        for a, b in itertools.permutations(aisles, 2)
        if 2.5 < math.dist(layout.points[a], layout.points[b]) < 2.6 and rng.random() < 0.3
    ]
    points = tuple((x + rng.uniform(-0.12, 0.12), y + rng.uniform(-0.12, 0.12)) for x, y in layout.points)
    return replace(layout, points=points, lanes=layout.lanes + tuple(diagonals))


KINDS = {
    "one-way": lambda rng: blocks(rng, False),
    "two-way": lambda rng: blocks(rng, True),
    "maze": maze,
    "fine": fine,
    "crooked": crooked,
}


def random_floor(kind, seed):
    rng = random.Random(f"{kind} {seed}")
    layout = KINDS[kind](rng)
    layout = replace(layout, pod_count=max(1, round(len(layout.places) * rng.choice([0.5, 0.85, 1.0]))))
    assert not find_faults(layout, robots=1), (kind, seed, find_faults(layout, robots=1))
    return layout
