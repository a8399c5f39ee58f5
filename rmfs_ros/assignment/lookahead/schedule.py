"""When the plan's visits would happen, and what that costs. Times count from now.

The head is scheduled visit by visit, with its pickers, robots and pods. The rest flows at an even pace.
"""

from rmfs_ros.assignment.lookahead.compiling import kernel
from rmfs_ros.assignment.lookahead.sequence import is_live
from rmfs_ros.assignment.lookahead.tables import Plan, draw
from rmfs_ros.roads.compiled import Array

FEW_STATIONS = 6  # among so few, a visit shares orders with nearly all, so it is quicker to assume that it does
ROW_STEPS = 0.002  # the effort of timing one visit or portion beyond the head
HEAD_STEPS = 0.015  # and one visit within it


@kernel
def delay_cost(state: Array, portion: Array, when: float) -> float:
    if not state.timed:
        return 0.0
    terms = (state.newest - portion.placed_at + when) / state.term
    cost = state.age * terms**4 + state.turnover * terms + portion.rate * when
    # The further ahead, the less sure the schedule is. So a little of the cost begins well before the due time.
    over, margin = state.now + when - portion.due_at, state.due_margin + state.unsure * when
    if over > -margin:
        at_risk, missed = min(over / margin + 1, 1.0) ** 2, min(max(over / state.due_margin + 1, 0.0), 1.0)
        cost += state.late * portion.weight * (state.at_risk * at_risk + missed + max(over, 0.0) / state.term)
    return cost


@kernel
def _round_trip(state: Array) -> float:
    return state.fetch + state.trip + state.back


@kernel
def take_robot(plan: Plan, at: int, free_at: float) -> None:
    """`plan.robots` is a heap of the times at which each is free. The one at this index is now busy for longer."""
    robots, count = plan.robots, min(plan.state[0].robots, len(plan.robots))
    while 2 * at + 1 < count:
        child = 2 * at + 1
        child += child + 1 < count and robots[child + 1] < robots[child]
        if robots[child] >= free_at:
            break
        robots[at], at = robots[child], child
    robots[at] = free_at


@kernel
def _carrier(plan: Plan, visit: Array, start: float) -> int:
    """The robot that could bring the pod straight from another station, without overtaking or a long wait; or -1."""
    state, pod = plan.state[0], plan.pods[visit.pod]
    arrival = pod.free_at + state.hand_on
    in_turn = plan.stations[visit.station].arrived_at <= arrival and start - arrival < state.trip
    if pod.stamp == state.stamp and (in_turn or visit.called):
        for index in range(min(state.robots, len(plan.robots))):
            if plan.robots[index] == pod.free_at + state.back:
                return index
    return -1


@kernel
def _room_at(plan: Plan, visit: Array, latest: float) -> float:
    """When the visits before this one have made room for its orders. `latest` is the last start among all of them."""
    if len(plan.stations) - 1 > FEW_STATIONS:
        latest, at = -plan.state[0].spacing, visit.first_pick
        while at:
            portion = plan.portions[plan.picks[at].portion]
            other = 0 if portion.fixed else portion.first_pick
            while other:
                station = plan.visits[plan.picks[other].visit].station
                if station != visit.station:
                    latest = max(latest, plan.stations[station].started_at)
                other = plan.picks[other].next_of_portion
            at = plan.picks[at].next
    return latest + plan.state[0].spacing


@kernel
def _schedule(plan: Plan, visit: Array, earliest: float) -> float:
    """Gives a visit its picker, pod and robot, and returns its start."""
    state, station, pod = plan.state[0], plan.stations[visit.station], plan.pods[visit.pod]
    start = max(earliest, station.free_at, pod.free_at + state.hand_on if pod.stamp == state.stamp else 0.0)
    lead, robot = state.fetch + plan.trips[visit.pod, visit.station], _carrier(plan, visit, start)
    visit.call_in = start - lead
    if robot >= 0:
        arrival, sets_off = pod.free_at + state.hand_on, pod.free_at + state.back
    elif visit.called:
        robot, arrival, sets_off = 0, visit.ready, 0.0
    else:
        parked = pod.free_at + state.back if pod.stamp == state.stamp else 0.0
        start = max(start, plan.robots[0] + lead, parked + lead - state.fetch)
        robot, arrival, sets_off = 0, max(start - state.early, plan.robots[0] + lead), plan.robots[0]
    state.robot_idle += start - sets_off - state.fetch - state.trip
    visit.when = start + visit.work / 2
    if not visit.overdue:  # no picker waits for a pod that is late
        station.idle += start - station.free_at
        station.free_at, station.arrived_at = start + visit.work, arrival
    pod.stamp, pod.free_at = state.stamp, start + visit.work
    take_robot(plan, robot, pod.free_at + state.back)
    return start


@kernel
def schedule_head(plan: Plan) -> int:
    """Sets the head's `when` and `call_in`, and how long pickers and robots idle. Returns the position after it."""
    state, last_called = plan.state[0], 0
    for index in range(len(plan.robots)):
        plan.robots[index] = 0.0 if index < state.robots - state.busy_robots else state.back / 2
    for index in range(len(plan.stations)):
        station = plan.stations[index]
        station.idle = station.free_at = station.arrived_at = station.started_at = 0.0
        last_called = max(last_called, plan.position[station.floor])
    state.stamp, state.robot_idle = state.stamp + 1, 0.0
    # Pods that are presented or called have their robots already, wherever they stand in the sequence.
    for presented in (True, False):
        for position in range(1, last_called + 1):
            visit = plan.visits[plan.sequence[position]]
            if visit.called and visit.presented == presented:
                _schedule(plan, visit, visit.ready)
    end, scheduled, latest = 1, 0, 0.0
    while end < state.length and scheduled < len(plan.robots):
        visit, end = plan.visits[plan.sequence[end]], end + 1
        if visit.called and not visit.overdue:
            # It cannot end before the visits ahead of it have made room for its portions.
            station, held_up = plan.stations[visit.station], _room_at(plan, visit, latest) - visit.when
            if visit.shared and held_up > 0:
                station.idle, station.free_at = station.idle + held_up, station.free_at + held_up
            latest = max(latest, visit.when - visit.work / 2)
        elif visit.picks and not visit.called:
            latest = max(latest, _schedule(plan, visit, _room_at(plan, visit, latest) if visit.shared else 0.0))
            scheduled += 1
        if is_live(visit) and not visit.overdue:
            plan.stations[visit.station].started_at = visit.when - visit.work / 2
    for index in range(len(plan.stations) if end < state.length else 0):  # what follows cannot start sooner
        station = plan.stations[index]
        station.idle, station.free_at = station.idle + max(latest - station.free_at, 0.0), max(latest, station.free_at)
    state.steps += scheduled * HEAD_STEPS
    return end


@kernel
def finish_cost(plan: Plan) -> float:
    """For the time until all is picked, by what `schedule_head` found. The busiest station counts most."""
    state, stations, power = plan.state[0], 0, 0.0
    for index in range(len(plan.stations) - 1):
        stations += plan.stations[index].capacity > 0
    for index in range(len(plan.stations) - 1):
        station = plan.stations[index]
        if station.capacity:
            robots = (state.robot_idle + stations * (station.work + station.live * _round_trip(state))) / state.robots
            power += (state.picker_share * (station.idle + station.work) + (1 - state.picker_share) * robots) ** 8
    return state.second * stations * (power / max(stations, 1)) ** 0.125


@kernel
def schedule_rest(plan: Plan, end: int) -> float:
    """Sets `when` from position `end` on. Returns the cost of all portions' delays."""
    state, stations, when = plan.state[0], 0, 0.0
    if not state.timed:
        return 0.0
    for index in range(len(plan.stations) - 1):
        stations += plan.stations[index].capacity > 0
        when += plan.stations[index].free_at * (plan.stations[index].capacity > 0)
    when /= max(stations, 1)
    for_robots = (1 - state.picker_share) / state.robots
    for_work = state.picker_share / max(stations, 1) / state.pace + for_robots
    for position in range(end, state.length):
        visit = plan.visits[plan.sequence[position]]
        if not visit.called:
            visit.when = when + visit.work / 2
            when += visit.work * for_work + (visit.picks > 0) * _round_trip(state) * for_robots
    cost = 0.0
    for number in range(1, state.top_portion):
        portion = plan.portions[number]
        if portion.planned:
            cost += delay_cost(state, portion, plan.visits[portion.last].when)
    state.steps += (state.length + state.top_portion) * ROW_STEPS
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
