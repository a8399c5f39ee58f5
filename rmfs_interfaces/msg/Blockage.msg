# Parts of the floor that are out of use.

Lane[] lanes  # closed ones
int32[] waypoints  # where a robot that is down or stranded may be
