"""Starting the nodes: what `rmfs up` and the launch file share. Needs no ROS."""
