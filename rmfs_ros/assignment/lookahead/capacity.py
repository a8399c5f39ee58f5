"""The room that totes hold at stations, and that split orders hold at packing.

At a visit the picker first finishes the totes that end there, then those that are filled there alone, one after
another, and then opens those that stay. So a plan that passes these checks never has to exceed a capacity.
"""

from rmfs_ros.assignment.lookahead.compiling import kernel
from rmfs_ros.assignment.lookahead.sequence import is_live, is_too_soon
from rmfs_ros.assignment.lookahead.tables import NO_LIMIT, Plan
from rmfs_ros.roads.compiled import Array


@kernel
def peak(visit: Array) -> int:
    """The most room that is held during it, but for the totes that end or begin there."""
    return visit.through + visit.passing


@kernel
def has_room(plan: Plan, station: int, first: int, last: int, room: int) -> bool:
    """For a tote that is open from one position to the other, or for a place at packing."""
    left = plan.stations[station].capacity - room
    if left > NO_LIMIT // 2:
        return True
    if first < plan.stations[station].back_at:
        return False
    if first == last:
        visit = plan.visits[plan.sequence[last]]
        return left >= (visit.through if visit.station == station else 0)
    for position in range(first, last):
        number = plan.sequence[position]
        if plan.load[number, station] > left:
            return False
        visit = plan.visits[number]
        if visit.station == station and position > first and peak(visit) > left:
            return False
    return True


@kernel
def may_plan(plan: Plan, station: int, first: int, last: int, room: int) -> bool:
    """As `has_room`, with some to spare unless the tote needs it."""
    spare = min(plan.stations[station].spare, max(plan.stations[station].capacity - room, 0))
    return has_room(plan, station, first, last, room + spare)


@kernel
def list_totes(plan: Plan, number: int) -> int:
    """Puts a portion's totes into `plan.totes`, then its place at packing if it needs one, and returns their count."""
    portion, state, count = plan.portions[number], plan.state[0], 0
    first, last, at = state.length, 0, portion.first_pick
    while at:
        pick = plan.picks[at]
        station, position = plan.visits[pick.visit].station, plan.position[pick.visit]
        key = pick.tote if portion.fixed else pick.visit if portion.stepwise else station
        index = 0
        while index < count and plan.totes[index].key != key:
            index += 1
        tote = plan.totes[index]
        if index == count:
            tote.key, tote.station, tote.units, tote.last = key, station, 0, 0
            count += 1
        if position > tote.last:
            tote.last, tote.pick = position, at
        tote.units += pick.units
        first, last, at = min(first, position), max(last, position), pick.next_of_portion
    portion.first, portion.last = plan.sequence[first], plan.sequence[last]
    for index in range(count):
        tote = plan.totes[index]
        tote.first = 0 if portion.fixed or portion.at_once else tote.last if portion.stepwise else first
        tote.room = 1 if state.counts_orders else tote.units
        if portion.fixed:
            # What needs only the pod at hand will be gone without waiting for anything.
            tote.room = 0 if plan.visits[plan.sequence[tote.last]].presented else plan.picks[tote.pick].room
    if not portion.reserved and (portion.has_place or (count > 1 and not portion.fixed)):
        place = plan.totes[count]
        place.station, place.first, place.last = len(plan.stations) - 1, 0 if portion.has_place else first, last
        place.room, place.units, place.pick = 1, 0, 0
        count += 1
    return count


@kernel
def tote_cost(plan: Plan, number: int) -> float:
    return plan.state[0].cut_tote if plan.portions[number].reserved else plan.state[0].tote


@kernel
def fits(plan: Plan, number: int) -> bool:
    """For a portion that has its picks, and holds no room yet."""
    portion = plan.portions[number]
    at = portion.first_pick if plan.state[0].put_off else 0
    while at:
        if is_too_soon(plan, plan.picks[at].visit):
            return False
        at = plan.picks[at].next_of_portion
    may_spread = portion.fixed or portion.stepwise or (plan.state[0].across and not portion.reserved)
    for index in range(list_totes(plan, number)):
        tote = plan.totes[index]
        if index and tote.pick and not may_spread:
            return False
        # A place at packing that the order has is not in question.
        in_question = tote.pick or not portion.has_place
        if in_question and tote.room and not may_plan(plan, tote.station, tote.first, tote.last, tote.room):
            return False
    return True


@kernel
def hold(plan: Plan, number: int, sign: int) -> None:
    """Takes a portion's room, or with a sign of -1 gives it back."""
    state, portion, count = plan.state[0], plan.portions[number], list_totes(plan, number)
    for index in range(count):
        tote = plan.totes[index]
        room = sign * tote.room
        cost = room * plan.stations[tote.station].room_price
        last = plan.visits[plan.sequence[tote.last]]
        if tote.pick:
            state.cost += sign * tote_cost(plan, number)
            last.shared += sign * (
                count > 1 and not portion.fixed and (state.places < NO_LIMIT or not portion.stepwise)
            )
        if tote.pick and tote.first == tote.last:
            plan.picks[tote.pick].passing = max(room, 0)
            if room > last.passing:
                last.passing = room
            elif -room == last.passing:
                last.passing, at = 0, last.first_pick
                while at and last.passing < -room:
                    last.passing, at = max(last.passing, plan.picks[at].passing), plan.picks[at].next
        elif plan.stations[tote.station].capacity < NO_LIMIT:
            for position in range(tote.first, tote.last):
                plan.load[plan.sequence[position], tote.station] += room
                visit = plan.visits[plan.sequence[position]]
                visit.held += cost
                state.cost += cost * is_live(visit)
                if visit.station == tote.station and position > tote.first:
                    visit.through += room
