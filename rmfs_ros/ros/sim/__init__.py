"""The simulator's ROS side: its fleet and /clock."""
