"""Ruin and recreate under simulated annealing, after Christiaens and Vanden Berghe (2020)."""

import math

from rmfs_ros.assignment.lookahead.changes import make_way, move, ruin
from rmfs_ros.assignment.lookahead.compiling import kernel
from rmfs_ros.assignment.lookahead.delays import all_delays, delay_cost, set_prices
from rmfs_ros.assignment.lookahead.finish import finish_cost
from rmfs_ros.assignment.lookahead.insertion import ANYWHERE, insert
from rmfs_ros.assignment.lookahead.interleaving import interleave
from rmfs_ros.assignment.lookahead.portions import undo
from rmfs_ros.assignment.lookahead.schedule import schedule_head, schedule_rest
from rmfs_ros.assignment.lookahead.sequence import sweep
from rmfs_ros.assignment.lookahead.tables import Plan, draw


@kernel
def _recreate(plan: Plan, limit: float) -> bool:
    """Inserts the portions that are still out, at random or the largest first, unless the cost passes `limit`."""
    state, removed, spare = plan.state[0], plan.removed, len(plan.removed) - 1
    by_size = draw(state) < 0.5
    for index in range(state.removed):
        chosen = index + int(draw(state) * (state.removed - index))
        for other in range(index, min(state.removed, index + 16) if by_size else index):
            if plan.portions[removed[other].portion].units > plan.portions[removed[chosen].portion].units:
                chosen = other
        removed[spare] = removed[chosen]
        removed[chosen] = removed[index]
        removed[index] = removed[spare]
        if not plan.portions[removed[index].portion].planned and not insert(
            plan, removed[index].portion, limit - state.cost, ANYWHERE
        ):
            return False
    return state.cost <= limit


@kernel
def _first_position(plan: Plan) -> int:
    """The earliest visit that the removed portions had, or have now."""
    state, first = plan.state[0], plan.state[0].length
    for row in range(state.logged):
        first = min(first, plan.position[plan.log[row].visit])
    for index in range(state.removed):
        at = plan.portions[plan.removed[index].portion].first_pick
        while at:
            first, at = min(first, plan.position[plan.picks[at].visit]), plan.picks[at].next_of_portion
    return first


@kernel
def _delay_at_stake(plan: Plan) -> float:
    """About what the removed portions could gain by being done sooner."""
    state, stake = plan.state[0], 0.0
    for index in range(state.removed):
        portion = plan.portions[plan.removed[index].portion]
        stake += delay_cost(state, portion, plan.visits[portion.last].when) - delay_cost(state, portion, 0.0)
    return stake / max(state.removed, 1) ** 0.5


@kernel
def _choose_visit(plan: Plan, reach: int) -> int:
    """The smaller of two at random, as it is easier to do without."""
    one = plan.sequence[1 + int(draw(plan.state[0]) * (reach - 1))]
    other = plan.sequence[1 + int(draw(plan.state[0]) * (reach - 1))]
    return other if 0 < plan.visits[other].picks < plan.visits[one].picks else one


@kernel
def improve(plan: Plan, steps: float, heat: float) -> None:
    """Searches for so many steps. The head is always cold, as it is about to be carried out."""
    state = plan.state[0]
    if not state.across:
        interleave(plan)
    state.steps, end, finish, delays, refresh_at, stale = 0.0, 1, 0.0, 0.0, 0.0, False
    while state.steps < steps and state.live:
        if state.steps >= refresh_at or state.length > 1.1 * state.live + 16:
            sweep(plan)
            end, stale = schedule_head(plan), False
            schedule_rest(plan, end, True)
            finish, delays = finish_cost(plan), all_delays(plan)
            set_prices(plan)
            refresh_at = state.steps + 20 + 0.1 * (state.length + state.top_portion)
        state.steps += 0.1
        reach = end if draw(state) < state.in_head else state.length
        visit = _choose_visit(plan, reach)
        if not plan.visits[visit].picks:
            continue
        in_head, last_of_head, whole = plan.position[visit] < end, plan.sequence[end - 1], end == state.length
        temperature = state.cold if in_head else state.cold * (state.hot / state.cold) ** heat
        before, allowed = state.cost, -temperature * math.log(draw(state))
        state.removed = state.logged = 0
        stake = 0.0
        if state.pressing and draw(state) < state.rescues:
            stake, done = math.inf, make_way(plan)
        elif draw(state) < (2 * state.moves if in_head else state.moves):
            done = move(plan, visit)
        else:
            done = ruin(plan, visit)
        # What better timing could repay. Without such a bound, every change would need a schedule.
        repaid = stake + _delay_at_stake(plan) + (math.inf if whole else 0.5 * in_head)
        if done and _recreate(plan, before + allowed + repaid):
            reach = state.length if whole else plan.position[last_of_head] + 1
            if stale or _first_position(plan) < reach:
                reach, stale = schedule_head(plan), True
            new_finish = finish_cost(plan)
            change = state.cost - before + new_finish - finish
            if change <= allowed + repaid:
                schedule_rest(plan, reach, False)
                new_delays = all_delays(plan)
                if change + new_delays - delays <= allowed:
                    finish, delays, end, stale = new_finish, new_delays, reach, False
                    continue
        undo(plan)
        end = state.length if whole else plan.position[last_of_head] + 1
    state.removed = state.logged = 0
    sweep(plan)
