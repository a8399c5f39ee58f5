"""Drivers of real robots: Route and Placement in, RobotState out."""
