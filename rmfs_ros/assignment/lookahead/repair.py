"""Brings the plan into line with what has happened."""

import math

from rmfs_ros.assignment.lookahead.capacity import fits, peak
from rmfs_ros.assignment.lookahead.changes import take_out
from rmfs_ros.assignment.lookahead.compiling import kernel
from rmfs_ros.assignment.lookahead.delays import set_prices
from rmfs_ros.assignment.lookahead.insertion import ANYWHERE, insert
from rmfs_ros.assignment.lookahead.portions import add_pick, drop_picks, restore, set_planned
from rmfs_ros.assignment.lookahead.schedule import schedule_head, schedule_rest
from rmfs_ros.assignment.lookahead.sequence import add_visit, back_at, is_live, is_too_soon, sweep
from rmfs_ros.assignment.lookahead.tables import Plan
from rmfs_ros.roads.compiled import Array

STALE = 16  # the schedule is made anew when the portions inserted have grown by one in so many


@kernel
def forget(plan: Plan, portions: Array) -> None:
    for portion in portions:
        set_planned(plan, portion, False)
        drop_picks(plan, portion)
        plan.portions[portion].used = False


@kernel
def _first_visit(plan: Plan, pod: int, station: int) -> int:
    """The pod's next visit to the station: one that is called comes before any other. 0 if it has none."""
    first, least, at = 0, 0, plan.pods[pod].first_visit
    while at:
        visit = plan.visits[at]
        turn = plan.position[at] + plan.state[0].length * (not visit.called)
        if visit.station == station and (not first or turn < least) and (visit.called or not is_too_soon(plan, at)):
            first, least = at, turn
        at = visit.next
    return first


@kernel
def add_committed(plan: Plan, picks: Array) -> None:
    """Rows of portion, pod, station, units, tote and the tote's room. A picker takes each at the pod's first visit."""
    for row in range(len(picks)):
        portion, pod, station = picks[row, 0], picks[row, 1], picks[row, 2]
        visit = _first_visit(plan, pod, station)
        if not visit:
            soonest = min(back_at(plan, pod, station), plan.state[0].length) - 1
            visit = add_visit(plan, pod, station, max(plan.position[plan.stations[station].floor], soonest))
        pick = plan.picks[add_pick(plan, portion, 0, 0, visit, picks[row, 3])]
        pick.tote, pick.room = picks[row, 4], picks[row, 5]
    for row in range(len(picks)):
        set_planned(plan, picks[row, 0], True)


@kernel
def adopt(plan: Plan, pod: int, station: int, presented: bool) -> int:
    """Returns the called visit for a pod that is presented, or else that comes after those called so far.

    If the plan had another pod first, this one's portions move forward with it, and `repair` sees to any lack of room.
    """
    state, old = plan.state[0], _first_visit(plan, pod, station)
    gap = 0 if presented else plan.position[plan.stations[station].floor]
    ahead = gap + 1
    while ahead < state.length and plan.sequence[ahead] != old:
        if plan.visits[plan.sequence[ahead]].station == station and is_live(plan.visits[plan.sequence[ahead]]):
            break
        ahead += 1
    new = old
    if not old or plan.sequence[ahead] != old:
        new = add_visit(plan, pod, station, ahead - 1 if old else gap)
        state.removed = state.logged = 0
        take_out(plan, old, math.inf, True)
        plan.visits[old].successor = new
        for index in range(state.removed):
            restore(plan, index, True)
            set_planned(plan, plan.removed[index].portion, True)
        plan.visits[old].called, plan.visits[old].successor = False, 0
    plan.visits[new].called, plan.visits[new].presented = True, presented
    if plan.position[new] > plan.position[plan.stations[station].floor]:
        plan.stations[station].floor = new
    return new


@kernel
def _is_overloaded(plan: Plan) -> bool:
    for position in range(plan.state[0].length):
        number = plan.sequence[position]
        visit = plan.visits[number]
        if position and peak(visit) > plan.stations[visit.station].capacity:
            return True
        for station in range(len(plan.stations) - 1):
            if plan.load[number, station] > plan.stations[station].capacity:
                return True
    return False


@kernel
def repair(plan: Plan) -> int:
    """Takes out the portions that have lost their stock, their room or their visit, and plans all that are out.

    Returns how many lines it has planned.
    """
    state, overloaded = plan.state[0], plan.state[0].put_off or _is_overloaded(plan)
    for number in range(1, state.top_portion):
        portion, broken = plan.portions[number], False
        at = 0 if portion.fixed else portion.first_pick
        while at:
            pick = plan.picks[at]
            visit = plan.visits[pick.visit]
            broken |= plan.holdings[pick.holding].free < 0 or visit.leaving or not plan.stations[visit.station].capacity
            at = pick.next_of_portion
        if portion.planned and not portion.fixed and (broken or overloaded):
            set_planned(plan, number, False)
            if not broken and fits(plan, number):
                set_planned(plan, number, True)
            else:
                drop_picks(plan, number)
    sweep(plan)
    inserts = schedule_at = lines = 0
    for number in range(1, state.top_portion):
        if plan.portions[number].used and not plan.portions[number].planned:
            if inserts == schedule_at:
                schedule_at += 1 + inserts // STALE
                sweep(plan)
                schedule_rest(plan, schedule_head(plan), True)
                set_prices(plan)
            inserts += 1
            plan.portions[number].at_once = state.light and not state.across
            if not insert(plan, number, math.inf, ANYWHERE) and plan.portions[number].at_once:
                plan.portions[number].at_once = False
                insert(plan, number, math.inf, ANYWHERE)
            at = plan.portions[number].first_line if plan.portions[number].planned else 0
            while at:
                lines, at = lines + 1, plan.lines[at].next
    sweep(plan)
    return lines
