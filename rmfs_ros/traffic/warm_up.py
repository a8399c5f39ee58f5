"""Before a live run: compiles or loads the route kernels and fills the travel tables, so that no robot waits."""

from rmfs_ros.roads.landmarks import Guide
from rmfs_ros.roads.travel import TravelTimes
from rmfs_ros.traffic.sipp import Start, find_route
from rmfs_ros.traffic.timetable import Timetable
from rmfs_ros.traffic.whca import windowed_way
from rmfs_ros.warehouse.scenario import Scenario

WARM_LANES = 15_000_000  # of all tables together: under a second, and half of their cache


def warm_up(scenario: Scenario) -> None:
    layout, travel = scenario.layout, TravelTimes(scenario.layout)
    timetable = Timetable(travel.roadmap, lead=0.0)
    robot, place, goal = timetable.add_robot(layout.robot_limits), layout.places[0], layout.stations[0].lane[0]
    timetable.put(robot, [place], 0.0, stays=True)
    start, to_go = Start(place, 0.0, 0.0, 0.0), travel.after_lane(goal, loaded=True)
    if scenario.settings.traffic.planner == "whca":
        windowed_way(timetable, robot, start, to_go)
    timetable.book(robot, find_route(timetable, robot, start, Guide(to_go), goal, stays=False), stays=False)
    timetable.advance(robot, 0, 0.0)
    timetable.retime(0.0)
    timetable.put(robot, travel.roadmap.lanes[["tail", "head"]][0].tolist(), 0.0, stays=True)
    timetable.holder(place, robot)
    timetable.obstructed(travel.open_lanes)
    for station in scenario.stations_in_use:
        travel.to_station(station)
    travel.guide(goal, place, loaded=True)
    stocked = [place for pod, place in scenario.pods.items() if scenario.inventory.get(pod)]
    for place in stocked[: WARM_LANES // len(travel.roadmap.lanes)]:
        travel.guide(layout.places[0], place, loaded=False)
