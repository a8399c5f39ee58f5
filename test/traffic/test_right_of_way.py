from rmfs_ros.messages.robots import Activity, RobotState
from rmfs_ros.roads.travel import TravelTimes
from rmfs_ros.traffic.right_of_way import RightOfWay
from rmfs_ros.traffic.router import Router
from support.floors import drawn

MERGE = ".>.>.>.>.>.>.>.>.>.\n" + "      ^\n      .\n" * 8


def test_a_robot_is_not_let_into_the_way_of_one_that_has_stopped_short_of_a_junction():
    layout = drawn(MERGE, spacing=0.65)  # so that a robot beside the junction blocks it
    travel, at = TravelTimes(layout), layout.waypoint_named
    right_of_way = RightOfWay(travel.roadmap, 0.1, [].append)
    router = Router(travel, right_of_way, windowed=False)
    first, second = (right_of_way.add(name, layout.robot_limits, 1) for name in ("first", "second"))
    for robot, start in ((first, "x3y0"), (second, "x1y8")):
        x, y = layout.points[at[start]]
        robot.joined, robot.state = True, RobotState(robot.name, 1, 0, 0, Activity.STANDING, "", x, y, 0.0, 0.0, 0.0)
        right_of_way.put(robot, [at[start]], 0.0)
    assert router.to_goal(first, at["x9y8"], 0.0)
    while first.base != at["x3y7"]:
        right_of_way.passed(first, first.step + 1, 5.0)
    assert router.to_goal(second, at["x6y8"], 5.0)
    assert second.waiting_for is first

    right_of_way.stop_at_base(first, 6.0)
    assert right_of_way.timetable.obstructed(travel.open_lanes) == [second.index]
    right_of_way.stop_at_base(second, 6.0)
    assert router.to_goal(first, at["x9y8"], 7.0)
