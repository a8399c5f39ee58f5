"""The plan as tables that compiled code can work on. Row 0 of each stands for "none", so a link of 0 ends a list.

A *portion* is a whole order, or part of one that is cut for its size. A *holding* is one SKU in one pod.
"""

from typing import NamedTuple

import numpy as np

from rmfs_ros.assignment.lookahead.compiling import kernel
from rmfs_ros.assignment.lookahead.parameters import Parameters
from rmfs_ros.assignment.lookahead.pointers import declare, directory_of
from rmfs_ros.roads.compiled import Array

NO_LIMIT = 1 << 30


def _record(numbers: str = "", counts: str = "", flags: str = "") -> np.dtype:
    kinds = ((numbers, "f8"), (counts, "i8"), (flags, "?"))
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


# `trip`: the typical seconds from a place to a station, and `back`; `round_trip` has the fetching too. `cost`: the
# running sum of all costs but time's. `steps`: the effort spent. Orders may be split `across` stations and `over_time`.
# `timed`: their delays count. `light`: the backlog is. `ripe_at`: the cost of delays from which a visit is called.
# `put_off`: some station has a `back_at`.
STATE = _record(
    " ".join(Parameters._fields)
    + " seed now newest term trip back round_trip robot_idle picker_share ripe_at cost steps",
    "length live top_portion spare_visit spare_pick removed logged stamp pressing"
    " robots busy_robots open_stations places",
    "across over_time counts_orders timed light put_off",
)
# `committed`: the part of its `work` that is. `earlier`: its station's visit before it, in the head.
# `held`: the cost of the room held from here to the next visit. `through`: the room of totes that are open before and
# after it. `passing`: the largest tote that is filled at this visit alone. `shared`: its picks whose portion holds room
# elsewhere. `when`: halfway through it. `price`: what a second of work here costs in delay.
VISIT = _record(
    "work committed held ready when price call_in",
    "pod station picks first_pick next earlier successor through passing shared",
    "called presented overdue leaving",
)
# `at_once`: it is to open now rather than at its `first` visit. `opens_at`: when it can, if it is split.
# `stepwise`: each visit fills a tote of its own. `fixed`: committed. `has_place` at packing, or has one `reserved`.
PORTION = _record(
    "placed_at due_at rate priority weight opens_at",
    "first_line first_pick first last units stamp",
    "used planned stepwise fixed has_place reserved at_once",
)
LINE = _record("", "sku units next need choice")
PICK = _record("", "portion line holding visit units tote room passing next_of_portion next previous")
HOLDING = _record("", "pod free next stamp sku")
# `expected`: the lines that are likely to be ordered from it while it is out.
# `back_at`: while a picker is away, the first position at which the station and the pods there may be planned.
POD = _record("score free_at surcharge off_cover expected", "first_visit stamp pending back_at")
# `floor`: its last called visit. `idle`: its picker's waiting in the head. `spare`: room that is not planned.
# `claimed`: the part of what is `free` that is kept for portions that could not open yet.
STATION = _record(
    "unit line room_price work_price work idle free_at arrived_at held_up left supplied clock lag",
    "capacity spare free claimed live floor back_at scheduled cursor",
)
TOTE = _record("", "key station first last room units pick")
OFFER = _record("", "position line holding visit take")
WAITING = _record("", "portion turn")
REMOVED = _record("", "portion start end", "stepwise")


class Plan(NamedTuple):
    """One sequence holds the visits of all stations, in the order in which they begin."""

    state: Array
    sequence: Array  # visits by position; position 0 is the present
    position: Array  # by visit
    visits: Array
    load: Array  # by visit and station, the room held until the next visit; the last column is for packing
    portions: Array
    lines: Array
    picks: Array
    holdings: Array  # the first of each SKU's list is empty, and is what a line's `sku` names
    pods: Array
    trips: Array  # by pod and station
    stations: Array  # and packing after them
    # Scratch space.
    totes: Array
    offers: Array
    waiting: Array  # the portions of one visit
    removed: Array
    log: Array  # the picks of removed portions
    robots: Array
    run: Array  # the visits that are being moved
    directory: Array  # of the tables above, for compiled code


_ROWS = (
    STATE,
    "i8",
    "i8",
    VISIT,
    "i8",
    PORTION,
    LINE,
    PICK,
    HOLDING,
    POD,
    "f8",
    STATION,
    TOTE,
    OFFER,
    WAITING,
    REMOVED,
    PICK,
    "f8",
    "i8",
)
TABLES = dict(zip(Plan._fields[:-1], _ROWS, strict=True))
declare(TABLES)


def empty_plan(stations: int, parameters: Parameters, seed: int) -> Plan:
    shapes = {
        "load": (1, stations + 1),
        "trips": (1, stations),
        "stations": (stations + 1,),
        "run": (int(parameters.run),),
        "robots": (int(parameters.head * stations),),
    }
    tables = [np.zeros(shapes.get(name, 1), row) for name, row in TABLES.items()]
    plan = Plan._make([*tables, directory_of(tables)])
    for name, value in {
        **parameters._asdict(),
        "length": 1,
        "open_stations": 1,
        "top_portion": 1,
        "seed": 1 + seed % 2_000_000_000,
    }.items():
        plan.state[name] = value
    plan.visits["station"][0] = -1
    return plan


def grown(plan: Plan, names: str, rows: int) -> Plan:
    """The same plan, with at least so many rows in the named tables."""
    old = len(getattr(plan, names.split()[0]))
    if rows <= old:
        return plan
    rows, tables = max(rows, 2 * old), {}
    for name in names.split():
        table = getattr(plan, name)
        tables[name] = np.concatenate([table, np.zeros((rows - old, *table.shape[1:]), table.dtype)])
    for name, spare in (("visits", "spare_visit"), ("picks", "spare_pick")):
        if name in tables:
            tables[name]["next"][old:] = [*range(old + 1, rows), plan.state[spare][0]]
            plan.state[spare] = old
    plan = plan._replace(**tables)
    return plan._replace(directory=directory_of(plan[:-1]))


def with_room_for(plan: Plan, picks: int) -> Plan:
    """Kernels cannot grow a table, so there is room for a visit to each pick, and as many again while searching."""
    return grown(plan, "visits sequence position load picks totes offers waiting removed log", 2 * picks + 256)


@kernel
def draw(state: Array) -> float:
    """Between 0 and 1 (Park and Miller). The plan has a generator of its own, so that runs repeat in any thread."""
    state.seed = np.int64(state.seed) * 48271 % 2147483647
    return state.seed / 2147483647
