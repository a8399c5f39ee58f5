# One direction between two neighbouring waypoints, given as indices into the map.

int32 tail
int32 head
