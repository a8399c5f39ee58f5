# The pods at a station and on their way to it.

string station
int64 presentation  # names this stay of a pod; it lasts until the station releases it
string pod  # at the pick position; empty: none
float64 presented_at
string[] coming
int64 visits  # arrivals at the pick position so far
bool leaving  # a robot here needs to charge: release the pod after the pick at hand
