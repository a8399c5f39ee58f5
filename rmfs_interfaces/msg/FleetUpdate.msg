# The pods that changed.

bool whole  # holds all pods, not only changes
int32 robots  # able to work, idle or not
PodState[] pods
string[] closed_stations  # those that pods cannot be brought to
string[] closing_stations  # take no more work, and close when their pod has left
string[] out_of_service  # robots
