"""How pressing each order is: by its priority, its due time, and how long newer orders have overtaken it."""

import numpy as np

from rmfs_ros.assignment.backlog import Numbers
from rmfs_ros.assignment.snapshot import Snapshot

# An order takes this long from a decision to its last unit, with time to spare.
DUE_MARGIN = 600.0
# Orders due within this time of each other may be served in any order.
DUE_WINDOW = 300.0


class Urgency:
    """Higher levels go first. A step in priority is two levels, a due time at risk is one, and so is each term of
    being overtaken. Only finitely many orders can stand above an old one, so none waits for ever.
    """

    def __init__(self, snapshot: Snapshot, newest: float, seconds_a_unit: float, patience: float) -> None:
        """`newest` is when the latest order came; `seconds_a_unit` is the pace of all pickers together."""
        backlog, under_way = snapshot.backlog, snapshot.under_way.values()
        rows = np.flatnonzero(backlog.is_open)
        priority = np.append(backlog.priority[rows], [order.priority for order in under_way])
        due_at = np.append(backlog.due_at[rows], [order.due_at for order in under_way])
        placed_at = np.append(backlog.placed_at[rows], [order.placed_at for order in under_way])
        work = np.append(backlog.size[rows], np.zeros(len(under_way))) * seconds_a_unit
        # A term grows with the backlog, or an overloaded warehouse would fall back to first come, first served.
        terms = np.maximum(newest - placed_at, 0) / (patience + 2 * work.sum())
        level = np.floor(terms) + _due_first(due_at - snapshot.now, work)
        if priority.min() < priority.max():
            level += 2 * np.searchsorted(np.unique(priority), priority)
        self.level: Numbers = np.full(len(backlog.size), -1.0)
        self.level[rows] = level[: len(rows)]
        self.weight: Numbers = np.ones(len(backlog.size))  # favours older orders within a level
        self.weight[rows] += 2 * terms[: len(rows)]
        self.level_under_way: dict[str, float] = dict(zip(snapshot.under_way, level[len(rows) :].tolist(), strict=True))


def _due_first(slack: Numbers, work: Numbers) -> Numbers:
    """1 for the orders due next, if any would be late with the pickers at half their pace."""
    pressed = np.zeros(len(slack))
    dated = np.flatnonzero(np.isfinite(slack))
    dated = dated[np.argsort(slack[dated], kind="stable")]
    at_risk = dated[slack[dated] < DUE_MARGIN + 2 * np.cumsum(work[dated])]
    if len(at_risk):
        earliest = slack[work > 0].min(initial=np.inf)
        pressed[slack <= min(earliest + DUE_WINDOW, slack[at_risk[-1]])] = 1
    return pressed
