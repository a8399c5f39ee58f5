# How the planner fares. Times are wall-clock seconds.

int64 periods
float64 solve_first_s
float64 solve_later_s  # the sum over all periods but the first
float64 last_solve_s
float64 last_gap  # between the last decision and the solver's bound
