# The work committed to a station.

string station
int64 free  # capacity left, in its unit: items or orders
Pick[] picks  # the open jobs, oldest first; within a BacklogUpdate only picks
bool urgent  # orders wait for what this replenishment station is to store
int64[] booked  # the station's latest confirmations, which it need not repeat
