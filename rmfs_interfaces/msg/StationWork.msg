# The work committed to a station.

string station
int64 free  # capacity left, in its unit: items or orders
Pick[] picks  # the open ones, oldest first
