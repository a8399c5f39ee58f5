"""The kernels that Python calls."""

import logging
from functools import cache

import numpy as np
from numba.core import event

from rmfs_ros.assignment.lookahead import commit as _commit
from rmfs_ros.assignment.lookahead import delays, schedule, search
from rmfs_ros.assignment.lookahead import repair as _repair
from rmfs_ros.assignment.lookahead.compiling import entry
from rmfs_ros.assignment.lookahead.parameters import Parameters
from rmfs_ros.assignment.lookahead.tables import Plan, empty_plan, with_room_for

forget = entry(_repair.forget)
add_committed = entry(_repair.add_committed)
adopt = entry(_repair.adopt)
repair = entry(_repair.repair)
improve = entry(search.improve)
schedule_head = entry(schedule.schedule_head)
is_ripe = entry(delays.is_ripe)
commit = entry(_commit.commit)
has_open_portions = entry(_commit.has_open_portions)


class _Notice(event.Listener):
    """numba tells it only of what is not on disk."""

    given = False

    def on_start(self, event: event.Event) -> None:
        if not self.given:
            self.given = True
            logging.getLogger(__name__).warning("compiling the planner, which takes about half a minute, once")

    def on_end(self, event: event.Event) -> None:
        pass


@cache
def load() -> None:
    """Compiles them, or loads them from disk, so that no period has to."""
    with event.install_listener("numba:compile", _Notice()):
        _call_each(with_room_for(empty_plan(1, Parameters(), 0), 0))


def _call_each(plan: Plan) -> None:
    plan.state["robots"], numbers = 1, np.zeros((0, 6), np.int64)
    forget(plan, np.zeros(0, np.int64))
    add_committed(plan, numbers)
    repair(plan)
    improve(plan, 0.0, 0.0)
    schedule_head(plan)
    is_ripe(plan, 0)
    commit(plan, numbers)
    has_open_portions(plan, adopt(plan, 0, 0, False))
