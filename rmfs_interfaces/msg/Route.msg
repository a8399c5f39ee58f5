# A robot's way. It may drive up to step `released` and must be able to stop there.
# Steps count waypoints from the start of a session. A later route may change all that is not released.
#
# A route with no waypoints opens a session: the robot ignores older sessions, comes to rest within
# what they released, forgets its fault if it can, and then reports the new session at step 0.
# If it stands between two waypoints, they become steps 0 and 1.

uint8 NONE=0
uint8 LIFT=1
uint8 LOWER=2
uint8 CHARGE=3  # done on arrival; the robot charges until a route says otherwise

string robot
int64 session  # grows with each start of the path planner
int64 serial  # higher is later
int64 first_step  # the step of waypoints[0]
int64 released
int32[] waypoints  # indices into the map
float64[] x  # metres, for each waypoint
float64[] y
int64 goal_id  # to report as done at the last waypoint, unless 0
uint8 action  # to do at the last waypoint
string pod
string waiting_for  # the robot that holds up the next release, if any
bool halt  # brake at once and stand, wherever that is
bool recall  # the halt is the path planner's own, to take back a release, and not an operator's stop
bool by_name  # an operator has stopped this very robot
