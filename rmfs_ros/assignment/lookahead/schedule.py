"""When the plan's visits would happen. Times count from now.

The head is scheduled visit by visit, with its pickers, robots and pods. The rest flows at an even pace.
"""

from rmfs_ros.assignment.lookahead.compiling import kernel
from rmfs_ros.assignment.lookahead.openings import soonest_end
from rmfs_ros.assignment.lookahead.sequence import last_called
from rmfs_ros.assignment.lookahead.tables import NO_LIMIT, Plan
from rmfs_ros.roads.compiled import Array

HEAD_STEPS = 0.015  # the effort of timing one visit in the head
ROW_STEPS = 0.002  # and one visit or portion beyond it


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
def _held_up(plan: Plan, number: int, start: float) -> float:
    """Makes the visit its station's latest, and returns for how long its picker waits for orders to open."""
    visit = plan.visits[number]
    station = plan.stations[visit.station]
    visit.when, visit.earlier, station.scheduled = start + visit.work / 2, station.scheduled, number
    return max(soonest_end(plan, number) - start - visit.work, 0.0) if visit.shared else 0.0


@kernel
def _schedule(plan: Plan, number: int, earliest: float) -> float:
    """Gives a visit its picker, pod and robot, and returns its start."""
    state, visit = plan.state[0], plan.visits[number]
    station, pod = plan.stations[visit.station], plan.pods[visit.pod]
    start = max(earliest, station.free_at, pod.free_at + state.hand_on if pod.stamp == state.stamp else 0.0)
    start += 0.0 if visit.called else _held_up(plan, number, start)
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
    state = plan.state[0]
    for index in range(len(plan.robots)):
        plan.robots[index] = 0.0 if index < state.robots - state.busy_robots else state.back / 2
    for index in range(len(plan.stations)):
        station = plan.stations[index]
        station.idle = station.free_at = station.arrived_at = station.held_up = 0.0
        station.scheduled = 0
    state.stamp, state.robot_idle = state.stamp + 1, 0.0
    # Pods that are presented or called have their robots already, wherever they stand in the sequence.
    for presented in (True, False):
        for position in range(1, last_called(plan) + 1):
            visit = plan.visits[plan.sequence[position]]
            if visit.called and visit.presented == presented:
                _schedule(plan, plan.sequence[position], visit.ready)
    end, scheduled, latest = 1, 0, 0.0
    while end < state.length and scheduled < len(plan.robots):
        number, end = plan.sequence[end], end + 1
        visit = plan.visits[number]
        # Places at packing come free in the order of the plan.
        earliest = latest if visit.shared and state.places < NO_LIMIT else 0.0
        if visit.called and not visit.overdue:
            station, start = plan.stations[visit.station], visit.when - visit.work / 2
            start += station.held_up
            held_up = max(_held_up(plan, number, start), earliest - visit.when)
            visit.when, station.held_up = visit.when + held_up, station.held_up + held_up
            station.idle, station.free_at = station.idle + held_up, station.free_at + held_up
            latest = max(latest, start)
        elif visit.picks and not visit.called:
            latest, scheduled = max(latest, _schedule(plan, number, earliest)), scheduled + 1
    for index in range(len(plan.stations) if end < state.length else 0):  # what follows cannot start sooner
        station = plan.stations[index]
        station.idle, station.free_at = station.idle + max(latest - station.free_at, 0.0), max(latest, station.free_at)
    state.steps += scheduled * HEAD_STEPS
    return end


@kernel
def schedule_rest(plan: Plan, end: int, anew: bool) -> None:
    """Sets `when` from position `end` on.

    The rest follows the head by a lag that is found `anew` only now and then. Otherwise each second in the head would
    seem to move all orders, and the search would spend visits on guesses.
    """
    state = plan.state[0]
    if not state.timed:
        return
    # Stations that wait for each other's room keep in step, so they have one clock. Others have one each.
    apart = not state.across or (state.over_time and state.places == NO_LIMIT)
    sharing = 1 if apart else state.open_stations
    for_picker, for_robots = state.picker_share / state.pace / sharing, (1 - state.picker_share) / state.robots
    for index in range(len(plan.stations)):
        plan.stations[index].clock = 0.0
    # What robots do for one station in the head, they cannot do for another. Beyond it, each has its share of them.
    robots_busy = 0.0
    for position in range(1, end):
        visit = plan.visits[plan.sequence[position]]
        plan.stations[visit.station * apart].clock += visit.work * for_picker
        robots_busy += (visit.work + (visit.picks > 0) * state.round_trip) * for_robots
    for index in range(len(plan.stations)):
        plan.stations[index].clock += robots_busy
    for_robots *= state.open_stations / sharing
    for index in range(len(plan.stations) - 1 if anew else 0):
        station = plan.stations[index]
        station.lag = -station.clock
        plan.stations[index * apart].lag += station.free_at / sharing if station.capacity else 0.0
    for position in range(end, state.length):
        visit = plan.visits[plan.sequence[position]]
        if not visit.called:
            station = plan.stations[visit.station * apart]
            visit.when = station.clock + station.lag + visit.work / 2
            station.clock += visit.work * for_picker + (visit.work + (visit.picks > 0) * state.round_trip) * for_robots
    state.steps += state.length * ROW_STEPS
