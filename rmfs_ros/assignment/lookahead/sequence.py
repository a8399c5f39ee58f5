"""The sequence of visits. One that has lost its picks stays as a dead entry until `sweep`, for undoing."""

from rmfs_ros.assignment.lookahead.compiling import kernel
from rmfs_ros.assignment.lookahead.tables import Plan
from rmfs_ros.roads.compiled import Array


@kernel
def is_live(visit: Array) -> bool:
    return visit.picks > 0 or visit.called


@kernel
def back_at(plan: Plan, pod: int, station: int) -> int:
    return max(plan.pods[pod].back_at, plan.stations[station].back_at)


@kernel
def is_too_soon(plan: Plan, visit: int) -> bool:
    """Whether it counts on a picker who is away, or on a pod that is stuck there."""
    return plan.position[visit] < back_at(plan, plan.visits[visit].pod, plan.visits[visit].station)


@kernel
def last_called(plan: Plan) -> int:
    """The position of the last visit whose pod is called, or 0."""
    last = 0
    for index in range(len(plan.stations)):
        last = max(last, plan.position[plan.stations[index].floor])
    return last


@kernel
def visit_cost(plan: Plan, pod: int, station: int) -> float:
    state = plan.state[0]
    return 1 + plan.pods[pod].surcharge + state.travel * (min(plan.trips[pod, station] / state.trip, 4.0) - 1)


@kernel
def add_visit(plan: Plan, pod: int, station: int, gap: int) -> int:
    """A dead entry right after position `gap`; 0 if the table is full."""
    state, sequence = plan.state[0], plan.sequence
    new = state.spare_visit
    if not new:
        return 0
    visit, before = plan.visits[new], plan.visits[sequence[gap]]
    state.spare_visit = visit.next
    visit.pod, visit.station, visit.next = pod, station, plan.pods[pod].first_visit
    plan.pods[pod].first_visit = new
    visit.held, visit.when, visit.price = before.held, before.when, before.price
    visit.through = plan.load[sequence[gap], station]
    visit.called = visit.presented = visit.overdue = visit.leaving = False
    for column in range(len(plan.stations)):
        plan.load[new, column] = plan.load[sequence[gap], column]
    for position in range(state.length, gap + 1, -1):
        sequence[position] = sequence[position - 1]
        plan.position[sequence[position]] = position
    sequence[gap + 1], plan.position[new] = new, gap + 1
    state.length += 1
    return new


@kernel
def sweep(plan: Plan) -> None:
    """Drops dead entries, and finds each station's last called visit."""
    state, length = plan.state[0], 1
    for index in range(len(plan.stations)):
        station = plan.stations[index]
        station.floor = station.live = 0
    for position in range(1, state.length):
        plan.pods[plan.visits[plan.sequence[position]].pod].first_visit = 0
    for position in range(1, state.length):
        number = plan.sequence[position]
        visit = plan.visits[number]
        if is_live(visit):
            plan.sequence[length], plan.position[number] = number, length
            length += 1
            plan.stations[visit.station].live += 1
            visit.next, plan.pods[visit.pod].first_visit = plan.pods[visit.pod].first_visit, number
            if visit.called:
                plan.stations[visit.station].floor = number
        else:
            visit.next, state.spare_visit = state.spare_visit, number
    state.length, state.live = length, length - 1
