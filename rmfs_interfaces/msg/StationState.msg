# What a station's picker is doing.

string station
int64 released  # the last presentation that the station is done with
int64 pick_id  # 0 between picks
float64 busy_s  # time spent picking so far
