from rmfs_ros.files.scenario.loader import load_scenario
from rmfs_ros.messages.robots import Route
from rmfs_ros.messages.tasks import Goal
from rmfs_ros.settings import Settings
from rmfs_ros.sim.run import Simulation


def test_the_first_routes_are_booked_in_the_order_of_their_goals():
    loop = Simulation(load_scenario(Settings(method="sequential"))).loop
    goals, routes = [], []
    loop.listen(Goal, lambda goal, now: goals.append(goal.robot))
    loop.listen(Route, lambda route, now: routes.append(route))
    loop.run(0.0)
    assert goals != sorted(goals)
    assert list(dict.fromkeys(route.robot for route in routes if route.goal_id)) == goals
