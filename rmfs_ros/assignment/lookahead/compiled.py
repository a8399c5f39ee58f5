"""The kernels that Python calls."""

from functools import cache

import numpy as np

from rmfs_ros.assignment.lookahead import commit as _commit
from rmfs_ros.assignment.lookahead import repair as _repair
from rmfs_ros.assignment.lookahead import schedule, search
from rmfs_ros.assignment.lookahead.compiling import entry
from rmfs_ros.assignment.lookahead.parameters import Parameters
from rmfs_ros.assignment.lookahead.tables import empty_plan, with_room_for

forget = entry(_repair.forget)
add_committed = entry(_repair.add_committed)
adopt = entry(_repair.adopt)
repair = entry(_repair.repair)
improve = entry(search.improve)
schedule_head = entry(schedule.schedule_head)
commit = entry(_commit.commit)
has_open_portions = entry(_commit.has_open_portions)


@cache
def load() -> None:
    """Compiles them, or loads them from disk, so that no period has to."""
    plan = with_room_for(empty_plan(1, Parameters(), 0), 0)
    plan.state["robots"], numbers = 1, np.zeros((0, 6), np.int64)
    forget(plan, np.zeros(0, np.int64))
    add_committed(plan, numbers)
    repair(plan)
    improve(plan, 0.0, 0.0)
    schedule_head(plan)
    commit(plan, np.zeros(1), False, numbers)
    has_open_portions(plan, adopt(plan, 0, 0, False))
