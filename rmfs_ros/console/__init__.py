"""The HTTP side of the warehouse: pages, the order API and metrics. It knows nothing of ROS."""
