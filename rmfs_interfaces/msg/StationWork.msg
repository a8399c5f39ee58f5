# The work committed to a station.

string station
int64 free  # capacity left, in its unit: items or orders
Pick[] picks  # the open ones, oldest first
# At a replenishment station the picks are puts, with the delivery's id for the order's.
bool urgent  # orders wait for what this replenishment station is to store
