"""The nodes of a warehouse. Each is the module `rmfs_ros.nodes.<name>` and an executable of the same name."""

MONITOR = "monitor"
NODES = ("order_manager", "planner", "task_allocator", "path_planner", "robot_driver", "station", MONITOR)
