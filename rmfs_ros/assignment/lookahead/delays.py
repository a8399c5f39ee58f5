"""What it costs that orders wait, by the times that `schedule.py` has found."""

import math

from rmfs_ros.assignment.lookahead.compiling import kernel
from rmfs_ros.assignment.lookahead.schedule import ROW_STEPS
from rmfs_ros.assignment.lookahead.tables import Plan, draw
from rmfs_ros.roads.compiled import Array


@kernel
def delay_cost(state: Array, portion: Array, when: float) -> float:
    if not state.timed:
        return 0.0
    terms = (state.newest - portion.placed_at + when) / state.term
    turnover = state.turnover * (state.dated if portion.due_at < math.inf else 1.0)
    cost = state.age * terms**4 + turnover * terms + portion.rate * when
    # The further ahead, the less sure the schedule is. So a little of the cost begins well before the due time.
    over, margin = state.now + when - portion.due_at, state.due_margin + state.unsure * when
    if over > -margin:
        at_risk, missed = min(over / margin + 1, 1.0) ** 2, min(max(over / state.due_margin + 1, 0.0), 1.0)
        later = math.sqrt(max(over, 0.0) / state.twice_late)
        cost += state.late * portion.weight * (state.at_risk * at_risk + missed + later)
    return cost


@kernel
def _done_at(plan: Plan, portion: Array) -> float:
    """Stations run ahead of each other, so its last visit in the sequence need not be the latest."""
    when = plan.visits[portion.last].when
    at = portion.first_pick if plan.state[0].across and portion.first != portion.last else 0
    while at:
        when, at = max(when, plan.visits[plan.picks[at].visit].when), plan.picks[at].next_of_portion
    return when


@kernel
def is_ripe(plan: Plan, visit: int) -> bool:
    """Whether its orders have waited enough to be worth a visit, although more of them may be about to come."""
    state, cost, at = plan.state[0], 0.0, plan.visits[visit].first_pick
    while at:
        portion = plan.portions[plan.picks[at].portion]
        if portion.fixed or portion.rate:
            return True
        cost, at = cost + delay_cost(state, portion, state.fetch + state.trip), plan.picks[at].next
    return cost >= state.ripe_at or not state.timed


@kernel
def all_delays(plan: Plan) -> float:
    state, cost = plan.state[0], 0.0
    if not state.timed:
        return 0.0
    for number in range(1, state.top_portion):
        portion = plan.portions[number]
        if portion.planned:
            cost += delay_cost(state, portion, _done_at(plan, portion))
    state.steps += state.top_portion * ROW_STEPS * (1 + state.across)
    return cost


@kernel
def set_prices(plan: Plan) -> None:
    """What a second of work at each visit costs the portions that end after it. It guides insertion."""
    state, price, most = plan.state[0], 0.0, 1.0
    state.pressing = 0
    for position in range(state.length):
        plan.visits[plan.sequence[position]].price = 0.0
    if not state.timed:
        return
    for number in range(1, state.top_portion):
        portion = plan.portions[number]
        if portion.planned:
            visit = plan.visits[portion.last]
            cost = delay_cost(state, portion, visit.when)
            visit.price += delay_cost(state, portion, visit.when + 1) - cost
            stake = 0.0 if portion.fixed else (cost - delay_cost(state, portion, 0.0)) * draw(state)
            if stake > most:
                most, state.pressing = stake, number
    for position in range(state.length - 1, -1, -1):
        visit = plan.visits[plan.sequence[position]]
        price += visit.price / (len(plan.stations) - 1)
        visit.price = price
    plan.visits[0].when = state.fetch + state.trip
    state.steps += (state.length + state.top_portion) * 2 * ROW_STEPS
