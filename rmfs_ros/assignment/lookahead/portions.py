"""Putting a portion's picks into the plan, taking them out, and undoing that."""

from rmfs_ros.assignment.lookahead.capacity import hold
from rmfs_ros.assignment.lookahead.compiling import kernel
from rmfs_ros.assignment.lookahead.sequence import is_live, visit_cost
from rmfs_ros.assignment.lookahead.tables import Plan

PICK_STEPS = 0.04  # the effort of putting one pick in or taking it out


@kernel
def holding_in(plan: Plan, line: int, pod: int) -> int:
    """The pod's holding for the line's SKU, or 0."""
    holding = plan.holdings[plan.lines[line].sku].next
    while holding and plan.holdings[holding].pod != pod:
        holding = plan.holdings[holding].next
    return holding


@kernel
def work_of(plan: Plan, station: int, units: int) -> float:
    """The picker's seconds for one pick."""
    return units * plan.stations[station].unit + plan.stations[station].line


@kernel
def add_pick(plan: Plan, portion: int, line: int, holding: int, visit: int, units: int) -> int:
    """For a portion that is not planned yet; 0 if the table is full."""
    state = plan.state[0]
    new = state.spare_pick
    if new:
        pick = plan.picks[new]
        state.spare_pick = pick.next
        pick.portion, pick.line, pick.holding, pick.visit, pick.units, pick.passing = (
            portion,
            line,
            holding,
            visit,
            units,
            0,
        )
        pick.next_of_portion, plan.portions[portion].first_pick = plan.portions[portion].first_pick, new
        plan.holdings[holding].free -= units
    return new


@kernel
def drop_picks(plan: Plan, number: int) -> None:
    """Those of a portion that is not planned."""
    portion, state = plan.portions[number], plan.state[0]
    while portion.first_pick:
        at = portion.first_pick
        pick = plan.picks[at]
        plan.holdings[pick.holding].free += pick.units
        portion.first_pick, pick.next, state.spare_pick = pick.next_of_portion, state.spare_pick, at


@kernel
def set_planned(plan: Plan, number: int, planned: bool) -> None:
    """Joins a portion's picks to their visits and holds its room, or the reverse."""
    portion, state = plan.portions[number], plan.state[0]
    if portion.planned == planned:
        return
    portion.planned, sign, at = planned, 1 if planned else -1, portion.first_pick
    hold(plan, number, sign)
    while at:
        pick = plan.picks[at]
        visit = plan.visits[pick.visit]
        was_live = is_live(visit)
        if planned:
            pick.previous, pick.next = 0, visit.first_pick
            plan.picks[visit.first_pick].previous, visit.first_pick = at, at
        else:
            plan.picks[pick.next].previous = pick.previous
            if pick.previous:
                plan.picks[pick.previous].next = pick.next
            else:
                visit.first_pick = pick.next
        visit.picks += sign
        station = plan.stations[visit.station]
        work = sign * work_of(plan, visit.station, pick.units)
        visit.work, station.work = visit.work + work if visit.picks else 0.0, station.work + work
        if was_live != is_live(visit):
            state.live, station.live = state.live + sign, station.live + sign
            state.cost += sign * (visit.held + visit_cost(plan, visit.pod, visit.station))
        state.steps += PICK_STEPS
        at = pick.next_of_portion


@kernel
def remove(plan: Plan, number: int) -> None:
    """Takes a portion out, and notes its picks for `restore`."""
    portion, state = plan.portions[number], plan.state[0]
    entry = plan.removed[state.removed]
    entry.portion, entry.stepwise, entry.start, at = number, portion.stepwise, state.logged, portion.first_pick
    while at:
        plan.log[state.logged] = plan.picks[at]
        state.logged += 1
        at = plan.picks[at].next_of_portion
    entry.end = state.logged
    state.removed += 1
    set_planned(plan, number, False)
    drop_picks(plan, number)


@kernel
def restore(plan: Plan, index: int, moved: bool) -> bool:
    """Gives a removed portion its picks again, if `moved` at their visits' successors. False if the stock is gone."""
    entry, stocked = plan.removed[index], True
    plan.portions[entry.portion].stepwise = entry.stepwise
    for row in range(entry.start, entry.end):
        was = plan.log[row]
        holding, visit, successor = was.holding, was.visit, plan.visits[was.visit].successor if moved else 0
        if successor and plan.visits[successor].pod == plan.visits[visit].pod:
            visit = successor
        elif successor:
            other = holding_in(plan, was.line, plan.visits[successor].pod)
            if other and plan.holdings[other].free >= was.units:
                holding, visit = other, successor
        at = add_pick(plan, entry.portion, was.line, holding, visit, was.units)
        plan.picks[at].tote, plan.picks[at].room = was.tote, was.room
        stocked &= not holding or plan.holdings[holding].free >= 0
    return stocked


@kernel
def undo(plan: Plan) -> None:
    """Puts all removed portions back where they were."""
    for index in range(plan.state[0].removed):
        set_planned(plan, plan.removed[index].portion, False)
        drop_picks(plan, plan.removed[index].portion)
    for index in range(plan.state[0].removed):
        restore(plan, index, False)
        set_planned(plan, plan.removed[index].portion, True)
