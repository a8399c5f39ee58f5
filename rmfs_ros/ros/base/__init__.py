"""The ROS side of `cmd_vel` bases, and of their stand-in."""
