"""Where no order is split among stations, their visits can be interleaved in any way. This does it by time."""

import math

from rmfs_ros.assignment.lookahead.compiling import kernel
from rmfs_ros.assignment.lookahead.portions import set_planned
from rmfs_ros.assignment.lookahead.schedule import schedule_head, take_robot
from rmfs_ros.assignment.lookahead.sequence import last_called, sweep
from rmfs_ros.assignment.lookahead.tables import Plan

BEHIND = 0.02  # a station goes this much sooner for each second of work that it has left


@kernel
def interleave(plan: Plan) -> None:
    """Beyond the head, which the search orders itself, each robot goes to the station that could start soonest."""
    sweep(plan)
    state, end = plan.state[0], max(schedule_head(plan), last_called(plan) + 1)
    for index in range(len(plan.stations)):
        station = plan.stations[index]
        station.cursor, station.left = 0, 0.0
    if end >= state.length:
        return
    for position in range(state.length - 1, end - 1, -1):
        visit = plan.visits[plan.sequence[position]]
        station = plan.stations[visit.station]
        visit.successor, station.cursor = station.cursor, plan.sequence[position]
        station.left += visit.work
    for position in range(end, state.length):
        ready, best, soonest = plan.robots[0] + state.fetch + state.trip, 0, math.inf
        for index in range(len(plan.stations) - 1):
            station = plan.stations[index]
            if station.cursor and max(station.free_at, ready) - BEHIND * station.left < soonest:
                best, soonest = index, max(station.free_at, ready) - BEHIND * station.left
        station = plan.stations[best]
        visit, plan.offers[position].visit = plan.visits[station.cursor], station.cursor
        station.cursor, visit.successor = visit.successor, 0
        station.free_at, station.left = max(station.free_at, ready) + visit.work, station.left - visit.work
        take_robot(plan, 0, station.free_at + state.back)
    while end < state.length and plan.sequence[end] == plan.offers[end].visit:
        end += 1
    for number in range(1, state.top_portion):
        if plan.portions[number].planned and plan.position[plan.portions[number].last] >= end:
            set_planned(plan, number, False)
    for position in range(end, state.length):
        plan.sequence[position], plan.position[plan.offers[position].visit] = plan.offers[position].visit, position
    for number in range(1, state.top_portion):
        if plan.portions[number].first_pick:
            set_planned(plan, number, True)
