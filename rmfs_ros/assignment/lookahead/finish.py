"""What it costs until all is picked, by the idle times that `schedule_head` has found."""

from rmfs_ros.assignment.lookahead.compiling import kernel
from rmfs_ros.assignment.lookahead.tables import Plan

POWER = 8  # of the mean over the stations, so that the busiest counts most


@kernel
def finish_cost(plan: Plan) -> float:
    state, stations, power = plan.state[0], plan.state[0].open_stations, 0.0
    for index in range(len(plan.stations) - 1):
        station = plan.stations[index]
        if station.capacity:
            robots = (state.robot_idle + stations * (station.work + station.live * state.round_trip)) / state.robots
            seconds = state.picker_share * (station.idle + station.work) + (1 - state.picker_share) * robots
            power += seconds**POWER
    return state.second * stations * (power / stations) ** (1 / POWER)


@kernel
def set_work_prices(plan: Plan) -> None:
    """What a second of work at each station adds to that, more or less than at the others. It guides insertion."""
    state, total = plan.state[0], 0.0
    for index in range(len(plan.stations) - 1):
        station = plan.stations[index]
        station.work_price = (station.idle + station.work + 1) ** (POWER - 1)
        total += station.work_price
    for index in range(len(plan.stations) - 1):
        station = plan.stations[index]
        station.work_price = state.second * state.picker_share * (station.work_price * state.open_stations / total - 1)
