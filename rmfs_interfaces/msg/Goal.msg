# Where a robot is to go next. It replaces the robot's earlier goal.

uint8 REST=0
uint8 FETCH=1  # ends with lifting the pod
uint8 PRESENT=2
uint8 PARK=3  # ends with lowering it
uint8 CHARGE=4

string robot
int64 goal_id
uint8 task
int32 waypoint
string pod
string station
