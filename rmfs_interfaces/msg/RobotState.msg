# Sent by a driver at each waypoint reached, when an action ends, and about once a second.
# The floor is held at x and y in any session and with any fault but NOT_LOCATED.
# With STALE_POSE or DISCONNECTED they are the last known position.

uint8 STANDING=0
uint8 DRIVING=1
uint8 LIFTING=2
uint8 LOWERING=3
uint8 ERROR=4  # it cannot go on; fault says why
uint8 HALTED=5

uint8 NONE=0
uint8 LIFT_FAILED=1  # STANDING, after retries: it gave up lifting for goal_done. ERROR: it cannot lower its pod
uint8 STALE_POSE=2
uint8 OFF_LANE=3
uint8 CONTROLLER_SILENT=4
uint8 DISCONNECTED=5
uint8 VEHICLE=6  # an error of the robot's own
uint8 NOT_LOCATED=7  # x, y and theta mean nothing

string robot
int64 session  # 0 after a boot
int64 step  # the last one reached
int64 goal_done  # the id of the last goal finished
uint8 activity
string pod  # empty when unloaded; "?" if it is loaded and does not know with what
float64 x  # metres
float64 y
float64 theta  # radians
float64 speed  # metres a second
float64 odometer  # metres driven
uint8 fault
string detail  # of the fault, for people to read
float64 battery -1.0  # 0 to 1; negative: no reading
bool charging
