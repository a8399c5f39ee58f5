# The figures of a run so far, as in the JSON report.

int64 orders_completed
int64 orders_open
int64 items_picked
float64 makespan_s  # until the last unit is handled
float64 orders_per_hour
int64 pod_station_visits  # arrivals of a pod at a pick position
float64 visits_per_order
float64 pile_on  # items for each visit
float64 distance_m  # loaded and empty
float64 distance_per_order_m
float64 turnover_mean_s
float64 backlog_time_mean_s
float64 station_time_mean_s
float64 backlog_time_max_s
float64 picker_utilisation  # 0 to 1
int64 periods
float64 solve_first_s
float64 solve_later_s
float64 wall_s
float64 totes_per_order
int64 packing_peak  # the most split orders open at once
float64 robot_utilisation  # 0 to 1: the share of the robots' time on a task
float64 turnover_p50_s
float64 turnover_p95_s
int64 orders_late  # completed or open past their due time
