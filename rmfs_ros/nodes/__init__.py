"""The ROS 2 nodes, one module each: `python -m rmfs_ros.nodes.NODE`."""
