# Parts of the floor that are out of use.

Lane[] lanes  # closed ones
int32[] waypoints  # where a robot that is down or stranded may be
Lane[] barred  # lead into a closed zone, or too close to a robot that is off its route
int32[] zone_waypoints  # lie in a closed zone
int32[] detours  # empty places that loaded robots may cross, for want of an open aisle
