"""Chooses the portions at the head of the plan that are committed now."""

import math

from rmfs_ros.assignment.lookahead.capacity import has_room, list_totes
from rmfs_ros.assignment.lookahead.compiling import kernel
from rmfs_ros.assignment.lookahead.portions import add_pick, drop_picks, remove, set_planned, work_of
from rmfs_ros.assignment.lookahead.sequence import last_called
from rmfs_ros.assignment.lookahead.tables import NO_LIMIT, Plan
from rmfs_ros.roads.compiled import Array

# The order within a visit: portions that free a place or that another station waits for, then those that pass, then
# those that stay open. It is the order that `capacity.py` counts on.
AWAITED, PASSING, STAYING = 0, 1, 2


@kernel
def _turn(plan: Plan, number: int, visit: int) -> int:
    portion, station, turn = plan.portions[number], plan.visits[visit].station, PASSING
    if portion.stepwise:
        ends_here = portion.last == visit
        if plan.state[0].places == NO_LIMIT or ends_here != portion.has_place:
            return PASSING
        return AWAITED if ends_here else STAYING
    at = portion.first_pick
    while at:
        other = plan.picks[at].visit
        if plan.visits[other].station != station:
            turn = AWAITED
        elif plan.position[other] > plan.position[visit]:
            return STAYING
        at = plan.picks[at].next_of_portion
    return turn


@kernel
def _may_open(plan: Plan, number: int, visit: int) -> bool:
    """Whether there is room now, and taking it now leaves room for all that is planned to open sooner."""
    portion, packing, totes, first = plan.portions[number], len(plan.stations) - 1, 0, plan.state[0].length
    count = list_totes(plan, number)
    for index in range(count):
        tote = plan.totes[index]
        if tote.station == packing:
            continue
        totes += 1
        first = min(first, tote.first)
        if not portion.stepwise or plan.sequence[tote.last] == visit:
            station, at_hand = plan.stations[tote.station], plan.visits[plan.sequence[tote.last]].presented
            # An idle picker may borrow claimed room for a tote that waits for nothing.
            borrows = count == 1 and at_hand and not plan.visits[visit].committed
            if tote.room > station.free - (0 if borrows else station.claimed):
                return False
            if not (at_hand or has_room(plan, tote.station, 0, tote.last, tote.room)):
                return False
    if portion.has_place or (totes == 1 and not portion.reserved):
        return True
    return plan.stations[packing].free > 0 and (portion.reserved or has_room(plan, packing, 0, first, 1))


@kernel
def _claim_room(plan: Plan, number: int) -> None:
    """Keeps what follows from taking the room of a portion that has to wait, or a large one might never open."""
    portion = plan.portions[number]
    if portion.stamp != plan.state[0].stamp and not portion.stepwise:
        portion.stamp = plan.state[0].stamp
        for index in range(list_totes(plan, number)):
            tote = plan.totes[index]
            plan.stations[tote.station].claimed += tote.room * (tote.pick > 0)


@kernel
def _open(plan: Plan, number: int, visit: int, out: Array, count: int) -> int:
    """Appends rows of portion, line, pod, station and units to `out`. A stepwise one's other visits stay planned."""
    state, portion, packing = plan.state[0], plan.portions[number], len(plan.stations) - 1
    totes = list_totes(plan, number)
    for index in range(totes):
        tote = plan.totes[index]
        if tote.station != packing and (not portion.stepwise or plan.sequence[tote.last] == visit):
            plan.stations[tote.station].free -= tote.room
            at = portion.first_pick
            while at:
                if plan.visits[plan.picks[at].visit].station == tote.station:
                    plan.picks[at].tote, plan.picks[at].room = tote.station, tote.room
                at = plan.picks[at].next_of_portion
    state.removed = state.logged = 0
    remove(plan, number)
    for row in range(state.logged):
        was = plan.log[row]
        committed = was.visit == visit or not portion.stepwise
        if committed:
            out[count, 0], out[count, 1], out[count, 4] = number, was.line, was.units
            out[count, 2], out[count, 3] = plan.visits[was.visit].pod, plan.visits[was.visit].station
            plan.lines[was.line].units -= was.units
            plan.visits[was.visit].committed += work_of(plan, out[count, 3], was.units)
            count, portion.units = count + 1, portion.units - was.units
        if not (committed and portion.stepwise):
            pick = plan.picks[add_pick(plan, number, was.line, was.holding, was.visit, was.units)]
            pick.tote, pick.room = was.tote, was.room
    if not portion.has_place and (portion.reserved or portion.units or totes > 1):
        portion.has_place = True
        plan.stations[packing].free -= 1
    portion.fixed = not portion.stepwise
    if portion.first_pick:
        set_planned(plan, number, True)
    else:
        drop_picks(plan, number)
    return count


@kernel
def _list_waiting(plan: Plan, visit: int) -> int:
    """Puts the visit's portions that are not committed into `plan.waiting`, and returns their count."""
    count, at = 0, plan.visits[visit].first_pick
    while at:
        number = plan.picks[at].portion
        if not plan.portions[number].fixed:
            row = plan.waiting[count]
            row.portion, row.turn, count = number, _turn(plan, number, visit), count + 1
        at = plan.picks[at].next
    return count


@kernel
def _take_waiting(plan: Plan, count: int) -> int:
    """The most pressing portion of the earliest turn, or 0 if none is left."""
    best, best_key = 0, (0, 0.0, 0.0, 0.0, 0, 0, 0)
    for index in range(count):
        row = plan.waiting[index]
        if row.portion:
            portion = plan.portions[row.portion]
            soonest = (plan.position[portion.last], portion.units, row.portion)
            key = (row.turn, -portion.priority, portion.due_at, portion.placed_at, *soonest)
            if not best or key < best_key:
                best, best_key = row.portion, key
    for index in range(count):
        if plan.waiting[index].portion == best:
            plan.waiting[index].portion = 0
    return best


@kernel
def _commit_at(plan: Plan, number: int, seconds: float, claims: bool, out: Array, count: int) -> int:
    """Opens a visit's portions until it has so many seconds of committed work."""
    visit, waiting = plan.visits[number], _list_waiting(plan, number)
    while visit.committed < seconds:
        portion = _take_waiting(plan, waiting)
        if not portion:
            break
        set_planned(plan, portion, False)
        may_open = _may_open(plan, portion, number)
        set_planned(plan, portion, True)
        if may_open:
            count = _open(plan, portion, number, out, count)
        elif claims:
            _claim_room(plan, portion)
        elif plan.stations[visit.station].free <= plan.stations[visit.station].claimed:
            break
    return count


@kernel
def _supply_pickers(plan: Plan, seconds: float, claims: bool, out: Array, count: int) -> int:
    """Gives each picker so many seconds of work on called pods, visit by visit."""
    for index in range(len(plan.stations)):
        plan.stations[index].supplied = 0.0
    for position in range(1, last_called(plan) + 1):
        number = plan.sequence[position]
        visit = plan.visits[number]
        station = plan.stations[visit.station]
        if visit.called and station.supplied + visit.committed < seconds:
            count = _commit_at(plan, number, seconds - station.supplied, claims and visit.presented, out, count)
        if visit.called and not visit.overdue:
            # The next visit has to wait until all of this one is committed.
            station.supplied += math.inf if has_open_portions(plan, number) else visit.committed
    return count


@kernel
def commit(plan: Plan, out: Array) -> int:
    """Returns how many rows of `out` it filled.

    Portions are committed as late as can be: when their pod is called and the picker's work runs low. That leaves the
    search free, and the room to those who need it first. A light backlog is committed as soon as there is room.
    """
    state = plan.state[0]
    state.stamp += 1
    for index in range(len(plan.stations)):
        plan.stations[index].claimed = 0
    for position in range(1, last_called(plan) + 1):
        visit = plan.visits[plan.sequence[position]]
        visit.committed, at = 0.0, visit.first_pick
        while at:
            if plan.portions[plan.picks[at].portion].fixed:
                visit.committed += work_of(plan, visit.station, plan.picks[at].units)
            at = plan.picks[at].next
    count = _supply_pickers(plan, state.running_dry, True, out, 0)
    count = _supply_pickers(plan, state.committed, False, out, count)
    for position in range(1, state.length if state.light else 0):
        count = _commit_at(plan, plan.sequence[position], math.inf, False, out, count)
    return count


@kernel
def has_open_portions(plan: Plan, visit: int) -> bool:
    """Whether any of a visit's picks is not committed yet."""
    at = plan.visits[visit].first_pick
    while at and plan.portions[plan.picks[at].portion].fixed:
        at = plan.picks[at].next
    return at > 0
