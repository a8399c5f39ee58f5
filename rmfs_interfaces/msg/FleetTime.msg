# Seconds of all robots together up to the time `at`, and the counts of robots that hold from then on.

float64 at
int64 robots
int64 on_task  # sent for a pod, or carrying one
float64 robot_s
float64 task_s
