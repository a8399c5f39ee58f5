"""Chooses the portions at the head of the plan that are committed now."""

from rmfs_ros.assignment.lookahead.capacity import has_room, list_totes
from rmfs_ros.assignment.lookahead.compiling import kernel
from rmfs_ros.assignment.lookahead.portions import add_pick, drop_picks, remove, set_planned
from rmfs_ros.assignment.lookahead.tables import NO_LIMIT, Plan
from rmfs_ros.roads.compiled import Array

# The order within a visit: portions that free a place or that another station waits for, then those that pass, then
# those that stay open. It is the order that `capacity.py` counts on.
AWAITED, PASSING, STAYING = 0, 1, 2


@kernel
def _turn(plan: Plan, number: int, visit: int) -> int:
    portion, station, turn = plan.portions[number], plan.visits[visit].station, PASSING
    if portion.stepwise and plan.state[0].places == NO_LIMIT:
        return PASSING
    if portion.stepwise:
        return (
            STAYING
            if portion.last != visit and not portion.has_place
            else AWAITED
            if portion.last == visit and portion.has_place
            else PASSING
        )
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
    for index in range(list_totes(plan, number)):
        tote = plan.totes[index]
        if tote.station == packing:
            continue
        totes += 1
        first = min(first, tote.first)
        if not portion.stepwise or plan.sequence[tote.last] == visit:
            at_hand = plan.visits[plan.sequence[tote.last]].presented
            if tote.room > plan.stations[tote.station].free:
                return False
            if not (at_hand or has_room(plan, tote.station, 0, tote.last, tote.room)):
                return False
    if portion.has_place or (totes == 1 and not portion.reserved):
        return True
    return plan.stations[packing].free > 0 and (portion.reserved or has_room(plan, packing, 0, first, 1))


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
def commit(plan: Plan, supplied: Array, light: bool, out: Array) -> int:
    """Returns how many rows of `out` it filled. `supplied` has each station's committed seconds on called pods.

    Portions are committed as late as can be, which leaves the search free: when their pod is called and the picker's
    work runs low. A `light` backlog is committed as soon as there is room.
    """
    state, count, last_called = plan.state[0], 0, 0
    for index in range(len(plan.stations)):
        station = plan.stations[index]
        last_called = max(last_called, plan.position[station.floor])
    for position in range(1, state.length if light else last_called + 1):
        number = plan.sequence[position]
        visit = plan.visits[number]
        in_turn = visit.called and supplied[visit.station] >= 0
        portions, at = 0, visit.first_pick
        while at:
            portion = plan.picks[at].portion
            if not plan.portions[portion].fixed and (in_turn or light):
                offer = plan.offers[portions]
                offer.line, offer.take, portions = portion, _turn(plan, portion, number), portions + 1
            at = plan.picks[at].next
        left = portions
        while left:
            # The most pressing portion of the earliest turn.
            best, best_key = -1, (0, 0.0, 0.0, 0.0, 0, 0, 0)
            for index in range(portions):
                offer = plan.offers[index]
                if offer.line:
                    portion = plan.portions[offer.line]
                    soonest = (plan.position[portion.last], portion.units, offer.line)
                    key = (offer.take, -portion.priority, portion.due_at, portion.placed_at, *soonest)
                    if best < 0 or key < best_key:
                        best, best_key = index, key
            portion, turn = plan.offers[best].line, plan.offers[best].take
            pressing = (turn == AWAITED and not plan.portions[portion].stepwise) or light
            if supplied[visit.station] >= state.committed and not pressing:
                break
            for index in range(portions):
                if plan.offers[index].line == portion:
                    plan.offers[index].line, left = 0, left - 1
            set_planned(plan, portion, False)
            may_open = _may_open(plan, portion, number)
            set_planned(plan, portion, True)
            if may_open:
                begin, count = count, _open(plan, portion, number, out, count)
                for row in range(begin, count if in_turn else begin):
                    supplied[visit.station] += (
                        (out[row, 3] == visit.station) * out[row, 4] * plan.stations[visit.station].unit
                    )
            elif not plan.stations[visit.station].free:
                break
        if in_turn and has_open_portions(plan, number) and not visit.overdue:
            supplied[visit.station] = -1  # the next visit has to wait its turn
    return count


@kernel
def has_open_portions(plan: Plan, visit: int) -> bool:
    """Whether any of a visit's picks is not committed yet."""
    at = plan.visits[visit].first_pick
    while at and plan.portions[plan.picks[at].portion].fixed:
        at = plan.picks[at].next
    return at > 0
