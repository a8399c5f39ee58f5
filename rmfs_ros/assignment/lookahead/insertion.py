"""Finds the place for one portion: the stretch of the sequence in which it needs the fewest new visits."""

import math

from rmfs_ros.assignment.lookahead.capacity import fits, may_plan, tote_cost
from rmfs_ros.assignment.lookahead.compiling import kernel
from rmfs_ros.assignment.lookahead.delays import delay_cost
from rmfs_ros.assignment.lookahead.finish import set_work_prices
from rmfs_ros.assignment.lookahead.portions import add_pick, drop_picks, holding_in, set_planned
from rmfs_ros.assignment.lookahead.sequence import add_visit, is_live
from rmfs_ros.assignment.lookahead.tables import NO_LIMIT, Plan, draw

# How a portion is picked: into one tote, at several stations at once, or into a tote of its own at each visit.
WHOLE, ACROSS, STEPWISE = 0, 1, 2
# These keep the cost of one insertion bounded, whatever the order and the stock.
OFFERS_A_LINE, STRETCHES, GAPS_TRIED, ATTEMPTS = 32, 32, 16, 3
OFFER_STEPS = 0.03
ANYWHERE = -1
CHEAPEST_VISIT = 0.9


@kernel
def _reset_needs(plan: Plan, number: int) -> int:
    """Returns how many pods the portion needs if it uses no planned visit."""
    state, pods, at = plan.state[0], 0, plan.portions[number].first_line
    state.stamp += 1
    while at:
        line = plan.lines[at]
        line.need, at = line.units, line.next
        if line.need and line.choice:
            pod = plan.pods[plan.holdings[line.choice].pod]
            if pod.stamp != state.stamp:
                pod.stamp, pod.pending, pods = state.stamp, 0, pods + 1
            pod.pending += 1
    return pods


@kernel
def _choose_pods(plan: Plan, number: int) -> bool:
    """Gives each line in need the holding whose pod serves most of the portion. False if a line has no stock."""
    state = plan.state[0]
    state.stamp += 1
    for choosing in (False, True):
        at = plan.portions[number].first_line
        while at:
            line = plan.lines[at]
            at, best, holder = line.next, -math.inf, plan.holdings[line.sku].next if line.need else 0
            while holder:
                holding = plan.holdings[holder]
                pod = plan.pods[holding.pod]
                if holding.free > 0 and not choosing:
                    if pod.stamp != state.stamp:
                        stuck = pod.back_at > 0
                        pod.stamp, pod.score = state.stamp, 0.5 * draw(state) - 2 * pod.surcharge - 4 * stuck
                    pod.score += min(holding.free / line.need, 1.0)
                elif holding.free > 0 and pod.score + (holding.free >= line.need) > best:
                    best, line.choice = pod.score + (holding.free >= line.need), holder
                holder = holding.next
            if choosing and line.need and best == -math.inf:
                return False
    return True


@kernel
def _list_offers(plan: Plan, number: int) -> int:
    """The planned visits whose pods could serve a line, by position."""
    offers, count, at = plan.offers, 0, plan.portions[number].first_line
    while at:
        line = plan.lines[at]
        holder, most = plan.holdings[line.sku].next if line.units else 0, min(count + OFFERS_A_LINE, len(offers) - 1)
        begin, seen = count, 0
        while holder:
            holding = plan.holdings[holder]
            visit = plan.pods[holding.pod].first_visit if holding.free > 0 else 0
            soonest = plan.pods[holding.pod].back_at
            while visit:
                if is_live(plan.visits[visit]) and not plan.visits[visit].leaving and plan.position[visit] >= soonest:
                    # Of too many, each is as likely to be kept.
                    seen += 1
                    index = count if count < most else begin + int(draw(plan.state[0]) * seen)
                    if index < most:
                        offer, count = offers[index], max(count, index + 1)
                        offer.position, offer.line, offer.holding, offer.visit = plan.position[visit], at, holder, visit
                visit = plan.visits[visit].next
            holder = holding.next
        at = line.next
    spare, step = len(offers) - 1, 1
    while 9 * step < count:
        step = 3 * step + 1
    while step:  # Shell's sort: numpy's allocate
        for index in range(step, count):
            offers[spare], hole = offers[index], index
            while hole >= step and offers[hole - step].position > offers[spare].position:
                offers[hole], hole = offers[hole - step], hole - step
            offers[hole] = offers[spare]
        step //= 3
    return count


@kernel
def _stretch(plan: Plan, number: int, mode: int, start: int, stop: int, bound: float) -> tuple[float, int, int]:
    """Takes what fits of the offers from `start` on.

    Returns the least cost under `bound`, the offer after the last one that it takes, and the new visits that it needs.
    """
    state, portion, packing = plan.state[0], plan.portions[number], len(plan.stations) - 1
    missing = _reset_needs(plan, number)
    first, home = plan.offers[start].position, plan.visits[plan.offers[start].visit].station
    size = 1 if state.counts_orders else portion.units
    room_price = plan.stations[home].room_price
    best, best_stop, best_missing, left, last, totes, spent = bound, 0, 0, portion.units, 0, 0, 0.0
    for index in range(start, stop):
        offer = plan.offers[index]
        offer.take = 0
        line, holding, visit = plan.lines[offer.line], plan.holdings[offer.holding], plan.visits[offer.visit]
        if not line.need or holding.stamp == state.stamp or (mode == WHOLE and visit.station != home):
            continue
        take, position = min(line.need, holding.free), offer.position
        station, span = plan.stations[visit.station], position - first
        held = span * size * room_price if mode == WHOLE else 0.0
        if spent + held >= best or (mode == ACROSS and span > state.span * packing):
            break
        # The units that the same tote has already, and where it ended.
        units, ended = 0, first
        for other in range(start, index if mode != WHOLE else start):
            earlier = plan.offers[other]
            same = (
                earlier.visit == offer.visit
                if mode == STEPWISE
                else plan.visits[earlier.visit].station == visit.station
            )
            if earlier.take and same:
                units, ended = units + earlier.take, earlier.position
        before, room = (min(units, 1), 1) if state.counts_orders else (units, units + take)
        if mode == WHOLE:
            if not may_plan(plan, home, 0 if portion.at_once else first, position, size):
                break
        elif mode == ACROSS:
            if not may_plan(plan, visit.station, first, position, room):
                continue
        elif not may_plan(plan, visit.station, position, position, room):
            continue
        count = 1 if mode == WHOLE else totes + (not units)
        if not portion.reserved and (count > 1 or portion.has_place):
            if not portion.has_place and not may_plan(plan, packing, first, position, 1):
                break
            held += (position if portion.has_place else span) * plan.stations[packing].room_price
        if mode == ACROSS:
            spent += (room * span - before * (ended - first)) * station.room_price
        spent += take * station.unit * (visit.price + station.work_price)
        offer.take, holding.stamp, totes, last, left = take, state.stamp, count, position, left - take
        line.need -= take
        if not line.need:
            pod = plan.pods[plan.holdings[line.choice].pod]
            pod.pending -= 1
            missing -= not pod.pending
        cost = spent + held + missing + (totes + missing * (mode != WHOLE)) * tote_cost(plan, number)
        if missing:
            cost += left * station.unit * visit.price + missing * (size if mode == WHOLE else 1) * room_price
        if cost < best:
            cost += delay_cost(state, portion, visit.when) - delay_cost(state, portion, 0.0) + state.noise * draw(state)
            if cost < best:
                best, best_stop, best_missing = cost, index + 1, missing
        if not left:
            break
    state.steps += (last > 0) * OFFER_STEPS
    return best, best_stop, best_missing


@kernel
def _choose_station(plan: Plan, gap: int, first: int, room: int) -> int:
    """One that may get a visit at the gap, with room from `first` until then, or -1. Idle ones are likelier."""
    best, least = -1, 0.0
    for index in range(len(plan.stations) - 1):
        station = plan.stations[index]
        load = station.idle + station.work + (0.7 * station.live + 10 * draw(plan.state[0])) * plan.state[0].trip
        allowed = plan.position[station.floor] <= gap and station.capacity
        if allowed and (best < 0 or load < least) and may_plan(plan, index, first, gap + 1, room):
            best, least = index, load
    return best


@kernel
def _add_visits(plan: Plan, number: int, mode: int, home: int, first: int, gap: int) -> bool:
    """Serves the lines that are still in need from new visits after `gap`, at `home` unless that is -1."""
    state, portion, size = (
        plan.state[0],
        plan.portions[number],
        1 if plan.state[0].counts_orders else plan.portions[number].units,
    )
    if mode == WHOLE:
        opens = 0 if portion.at_once else gap
        home = _choose_station(plan, gap, opens, size) if home < 0 else home
        if home < 0 or plan.position[plan.stations[home].floor] > gap or not may_plan(plan, home, opens, gap + 1, size):
            return False
    if not _choose_pods(plan, number):
        return False
    at = portion.first_line
    while at:
        line = plan.lines[at]
        if not line.need:
            at = line.next
            continue
        if plan.holdings[line.choice].free <= 0 and not _choose_pods(plan, number):
            return False
        pod, room = plan.holdings[line.choice].pod, 1 if state.counts_orders else line.need
        station = (
            home if mode == WHOLE else _choose_station(plan, gap, min(first, gap) if mode == ACROSS else gap, room)
        )
        visit = add_visit(plan, pod, station, gap) if station >= 0 else 0
        if not visit:
            return False
        gap, other = gap + 1, at
        while other:
            served = plan.lines[other]
            holder = holding_in(plan, other, pod) if served.need else 0
            take = min(served.need, plan.holdings[holder].free) if holder else 0
            if take > 0:
                if not add_pick(plan, number, other, holder, visit, take):
                    return False
                served.need -= take
            other = served.next
    return True


@kernel
def _choose_gap(plan: Plan, number: int, hint: int) -> tuple[float, int]:
    """For a portion whose visits are all new: the best of the front, the end and a gap at random, and its cost."""
    state, portion, front = plan.state[0], plan.portions[number], plan.state[0].length - 1
    for index in range(len(plan.stations) - 1):
        if plan.stations[index].capacity:
            front = min(front, plan.position[plan.stations[index].floor])
    best, best_gap, size = 0.0, -1, 1 if state.counts_orders else portion.units
    for share in (draw(state) ** 4, draw(state), 1.0):
        gap = front + int(share * (state.length - 1 - front))
        gap = max(hint, front) if hint != ANYWHERE else gap
        for _ in range(GAPS_TRIED):
            if gap == state.length - 1 or _choose_station(plan, gap, gap, size) >= 0:
                break
            gap += 1
        visit = plan.visits[plan.sequence[gap]]
        when = max(visit.when, plan.visits[0].when)
        cost = delay_cost(state, portion, when) - delay_cost(state, portion, 0.0) + state.noise * draw(state)
        cost += portion.units * plan.stations[0].unit * visit.price
        if best_gap < 0 or cost < best:
            best, best_gap = cost, gap
    return best, best_gap


@kernel
def insert(plan: Plan, number: int, bound: float, hint: int) -> bool:
    """Plans a portion, unless that would add more than about `bound` to the cost, or cannot be done."""
    state, portion = plan.state[0], plan.portions[number]
    split = WHOLE
    if state.across and (portion.has_place or portion.reserved or plan.stations[len(plan.stations) - 1].capacity):
        split = STEPWISE if state.over_time or portion.reserved else ACROSS
    _reset_needs(plan, number)
    if not _choose_pods(plan, number):
        return False
    set_work_prices(plan)
    count, pods = _list_offers(plan, number), _reset_needs(plan, number)
    state.steps += 0.5 + count * OFFER_STEPS
    mode, start, stop, gap, fresh = WHOLE, 0, 0, 0, pods * (1 + state.room / 2) + tote_cost(plan, number)
    best = math.inf
    for tried in (WHOLE, split):
        if tried == WHOLE and split == ACROSS and state.places == NO_LIMIT:
            continue
        for index in range(count):
            repeats = index and plan.offers[index].visit == plan.offers[index - 1].visit
            if not repeats and (not index or count <= STRETCHES or draw(state) * count < STRETCHES):
                cost, end, missing = _stretch(plan, number, tried, index, count, best)
                if end:
                    best, mode, start, stop, pods = cost, tried, index, end, missing
        if split == WHOLE:
            break
    if fresh < best:
        cost, gap = _choose_gap(plan, number, hint)
        if fresh + cost < best:
            mode, stop, pods = WHOLE, 0, _reset_needs(plan, number)
    for attempt in range(ATTEMPTS + 2):
        if attempt == ATTEMPTS:
            pods = _reset_needs(plan, number)
            mode, stop = WHOLE, 0
        if pods * CHEAPEST_VISIT > bound:
            break
        portion.stepwise, home, first, left = mode == STEPWISE, -1, gap, portion.units
        _reset_needs(plan, number)
        if stop:
            _stretch(plan, number, mode, start, stop, 1e30)
            home, first = plan.visits[plan.offers[start].visit].station, plan.position[plan.offers[start].visit]
            gap = first - 1 + int(draw(state) * (plan.position[plan.offers[stop - 1].visit] - first + 2))
            for index in range(start, stop):
                offer = plan.offers[index]
                if offer.take and add_pick(plan, number, offer.line, offer.holding, offer.visit, offer.take):
                    left -= offer.take
        elif attempt:
            gap = state.length - 1 if attempt > ATTEMPTS else _choose_gap(plan, number, ANYWHERE)[1]
        if (not left or _add_visits(plan, number, mode, home, first, gap)) and fits(plan, number):
            set_planned(plan, number, True)
            return True
        drop_picks(plan, number)
    return False
