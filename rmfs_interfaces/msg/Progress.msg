# How a robot's goal stands, as the path planner sees it.

uint8 UNDER_WAY=0
uint8 DONE=1
uint8 CUT_OFF=2  # no open way leads to the goal
uint8 LOST=3  # the robot is down, or its place is unknown
uint8 FAILED=4  # the pod could not be lifted
uint8 REMOVED=5  # the robot has left the fleet

int32 NOWHERE=-1

string robot
int64 goal_id  # 0: it has none
uint8 outcome
int32 waypoint  # the last one reached, or NOWHERE
int32 stops_at  # the last waypoint released: a new route can begin no earlier
string pod  # the one it carries
string reason  # why it is lost or has failed
float64 battery -1.0  # 0 to 1; negative: no reading
