"""The durable state of a warehouse: one SQLite file that all nodes of a machine share. Needs no ROS."""
