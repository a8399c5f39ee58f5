# The pose that an operator has put a robot at. Repeated until the robot reports it in that session.

string robot
int64 session
float64 x  # metres
float64 y
float64 theta  # radians
