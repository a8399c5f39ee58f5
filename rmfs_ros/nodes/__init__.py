"""The ROS 2 nodes: thin shells that connect controllers to topics, services and a clock."""
