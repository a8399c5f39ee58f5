"""The changes that the search tries. Each takes portions out, and returns whether there is anything to try."""

import math

from rmfs_ros.assignment.lookahead.capacity import fits
from rmfs_ros.assignment.lookahead.compiling import kernel
from rmfs_ros.assignment.lookahead.insertion import insert
from rmfs_ros.assignment.lookahead.portions import drop_picks, remove, restore, set_planned
from rmfs_ros.assignment.lookahead.sequence import add_visit, is_live
from rmfs_ros.assignment.lookahead.tables import Plan, draw


@kernel
def take_out(plan: Plan, visit: int, most: float, fixed_too: bool) -> None:
    """Removes a visit's portions: all, or about `most` of them at random."""
    state, begin = plan.state[0], plan.state[0].removed
    count, at, share = 0, plan.visits[visit].first_pick, most / max(plan.visits[visit].picks, 1)
    while at:
        portion = plan.picks[at].portion
        if (fixed_too or not plan.portions[portion].fixed) and (share >= 1 or draw(state) < share):
            plan.waiting[count].portion, count = portion, count + 1
        at = plan.picks[at].next
    for index in range(count):
        if plan.portions[plan.waiting[index].portion].planned:
            remove(plan, plan.waiting[index].portion)
    state.steps += 0.01 * (plan.visits[visit].picks + state.removed - begin)


@kernel
def _next_at(plan: Plan, visit: int, step: int, same_station: bool) -> int:
    """The next live visit before or after this one, or 0."""
    position = plan.position[visit] + step
    while 0 < position < plan.state[0].length:
        other = plan.visits[plan.sequence[position]]
        if is_live(other) and (other.station == plan.visits[visit].station or not same_station):
            return plan.sequence[position]
        position += step
    return 0


@kernel
def _twin(plan: Plan, visit: int, pod: int) -> int:
    """Another visit of a pod at random, or 0."""
    twin, seen, other = 0, 0, plan.pods[pod].first_visit
    while other:
        if other != visit and plan.visits[other].picks:
            seen += 1
            twin = other if draw(plan.state[0]) * seen < 1 else twin
        other = plan.visits[other].next
    return twin


@kernel
def _other_pod(plan: Plan, visit: int) -> int:
    """At random, one that holds the SKU of the visit's latest pick; or 0."""
    line, pod, seen = plan.picks[plan.visits[visit].first_pick].line, 0, 0
    holding = plan.holdings[plan.lines[line].sku].next if line else 0
    while holding:
        if plan.holdings[holding].free > 0 and plan.holdings[holding].pod != plan.visits[visit].pod:
            seen += 1
            pod = plan.holdings[holding].pod if draw(plan.state[0]) * seen < 1 else pod
        holding = plan.holdings[holding].next
    return pod


@kernel
def ruin(plan: Plan, visit: int) -> bool:
    state = plan.state[0]
    # Now and then a visit is emptied however many portions it has, or a busy one could never be replaced.
    most = state.ruin * draw(state) + 1
    whole = draw(state) * plan.visits[visit].picks < state.ruin
    rival = _other_pod(plan, visit) if draw(state) < state.rivals else 0
    take_out(plan, visit, math.inf if whole else most, False)
    if draw(state) < 0.5:
        neighbour = _next_at(plan, visit, 1 if draw(state) < 0.5 else -1, not state.across or draw(state) < 0.5)
        take_out(plan, neighbour, max(state.ruin - state.removed, 2.0), False)
    if draw(state) < 0.5:
        take_out(plan, _twin(plan, visit, rival or plan.visits[visit].pod), max(state.ruin - state.removed, 2.0), False)
    return state.removed > 0


@kernel
def make_way(plan: Plan) -> bool:
    """Empties a station at some time before a pressing portion is done, and gives that portion first choice."""
    state = plan.state[0]
    number = plan.sequence[1 + int(draw(state) ** 2 * plan.position[plan.portions[state.pressing].last])]
    station, at = plan.visits[number].station, number
    remove(plan, state.pressing)
    while at and state.removed < 4 * state.ruin and (at == number or plan.load[number, station]):
        take_out(plan, at, 3 * state.ruin, False)
        at = _next_at(plan, at, 1, True)
    return insert(plan, state.pressing, math.inf, plan.position[number])


@kernel
def move(plan: Plan, number: int) -> bool:
    """Moves some of a visit's portions, or a run of one station's visits, to another time, station or pod.

    A run goes on to where no tote is open, if that is near. Portions that no longer fit are left out.
    """
    state, visit = plan.state[0], plan.visits[number]
    stations, home = len(plan.stations) - 1, visit.station
    station = int(draw(state) * stations) if draw(state) < 0.5 else home
    if not plan.stations[station].capacity:
        return False
    in_part = visit.called or draw(state) < 0.1
    longest = 1 if in_part or draw(state) < (0.8 if state.across else 0.3) else 1 + int(draw(state) * len(plan.run))
    while longest > 1 and plan.load[plan.sequence[plan.position[number] - 1], home] and draw(state) < 0.8:
        earlier = _next_at(plan, number, -1, True)
        if not earlier or plan.visits[earlier].called:
            break
        number = earlier
    reach = 2 * stations if draw(state) < (0.8 if longest == 1 else 0.5) else state.length
    gap = min(plan.position[number] + math.floor((2 * draw(state) - 1) * reach), state.length - 1)
    gap = max(gap, plan.position[plan.stations[station].floor])
    while station != home and plan.load[plan.sequence[gap], station] and gap < state.length - 1 and longest > 1:
        gap += 1
    count, at = 0, number
    while at and count < longest:
        plan.run[count], count = at, count + 1
        at = _next_at(plan, at, 1, True) if plan.load[at, home] or draw(state) < 0.5 else 0
    pod, done = _other_pod(plan, number) if count == 1 and draw(state) < 0.25 else 0, True
    for index in range(count):
        old = plan.run[index]
        new = add_visit(plan, pod or plan.visits[old].pod, station, gap + index) if done else 0
        plan.visits[old].successor, done = new, new > 0
    for index in range(count if done else 0):
        most = draw(state) * visit.picks if in_part else math.inf
        take_out(plan, plan.run[index], most, station == home and not (visit.called or pod))
    for index in range(state.removed):
        portion = plan.removed[index].portion
        if restore(plan, index, True) and fits(plan, portion):
            set_planned(plan, portion, True)
        else:
            drop_picks(plan, portion)
            done &= not plan.portions[portion].fixed
    for index in range(count):
        plan.visits[plan.run[index]].successor = 0
    return done and state.removed > 0
