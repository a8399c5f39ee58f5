# Sent by a driver at each waypoint reached, when an action ends, and about once a second.

uint8 STANDING=0
uint8 DRIVING=1
uint8 LIFTING=2
uint8 LOWERING=3
uint8 ERROR=4

string robot
int64 session  # 0 after a boot
int64 step  # the last one reached
int64 goal_done  # the id of the last goal finished
uint8 activity
string pod  # empty when unloaded
float64 x  # metres
float64 y
float64 theta  # radians
float64 speed  # metres a second
float64 odometer  # metres driven
