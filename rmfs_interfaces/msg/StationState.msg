# What a station's picker is doing.

string station
int64 released  # the last presentation that the station is done with
int64 pick_id  # 0 between picks
float64 busy_s  # time spent picking so far
Pick[] shown  # the job at hand, if any
bool withdrawn  # it is no longer wanted, and waits only for the picker's answer
Pick[] unanswered  # jobs whose pod was taken away before the picker answered
