"""The simulator: robots that move as physics allows, and the event loop that runs controllers without ROS."""
