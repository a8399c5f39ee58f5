"""The path planner: routes, and who may enter which waypoint when."""
