# Where a pod is, and who has it.

uint8 PARKED=0
uint8 AWAITING_ROBOT=1  # parked, and `robot` is on its way
uint8 TO_STATION=2  # or queueing, or being picked from
uint8 TO_STORAGE=3
uint8 UNAVAILABLE=4

string pod
uint8 status
int32 waypoint  # where it stands, or where it is being carried
string robot
string station
