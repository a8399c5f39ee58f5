"""Which orders of the backlog a period's model chooses from (section 4.2.1 of the paper)."""

import math

import numpy as np

from rmfs_ros.assignment.backlog import OpenOrder, Rows
from rmfs_ros.assignment.snapshot import Snapshot

# The paper's backlogs are solved whole. Far larger ones hold enough good matches in a short list.
AUTO_WHOLE_BACKLOG = 250
AUTO_SHORTLIST = 60


def assignable(snapshot: Snapshot, method: str) -> Rows:
    """The rows of the backlog of which something could be assigned now."""
    backlog, free = snapshot.backlog, [station.free for station in snapshot.stations]
    if not any(free):
        return np.zeros(0, dtype=np.intp)
    if snapshot.tote_limit is None:
        return np.flatnonzero(backlog.is_open)
    if snapshot.packing_free == 0:
        fits = (backlog.size <= max(free)) | backlog.holds_place
    else:
        room = {"integrated": max(free), "split": sum(free), "timesplit": math.inf}[method]
        fits = (backlog.size <= room) | snapshot.must_be_cut()
    return np.flatnonzero(backlog.is_open & fits)


def shortlist(snapshot: Snapshot, rows: Rows, prefilter: int | str) -> list[OpenOrder]:
    """The rows' orders with the largest share of lines on pods at stations, the most urgent first.

    The paper counts every station's pods. `auto` counts only those of stations with room, as no others can serve.
    """
    backlog, stations, count = snapshot.backlog, snapshot.stations, len(rows)
    if isinstance(prefilter, int):
        count = prefilter
    elif prefilter == "auto" and np.count_nonzero(backlog.is_open) > AUTO_WHOLE_BACKLOG:
        stations = tuple(station for station in stations if station.free)
        count = max(AUTO_SHORTLIST, 2 * sum(station.free for station in stations))
    if count < len(rows):
        supply = snapshot.supply(pod for station in stations for pod in station.pods)
        rows = backlog.best(rows, backlog.share_of_lines_served(supply), count)
    # Orders that hold a packing place come first, so that they free it.
    return [backlog.orders[row] for row in backlog.best(rows, backlog.holds_place.astype(float), len(rows)).tolist()]
