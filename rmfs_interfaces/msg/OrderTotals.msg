# Counts of orders at a revision of the backlog. Times are seconds; the sums are over completed orders.

int64 revision
int64 completed
int64 cancelled
int64 open
int64 backlog
int64 waiting_for_stock
int64 items_picked
float64 last_handled_at
float64 backlog_time_sum
float64 station_time_sum
float64 longest_backlog_time
bool settled  # nothing is left that could be picked
int64 without_room  # delivered units that wait because no pod has room
float64 totes_per_order
int64 packing_peak  # the most split orders open at once
float64 turnover_p50_s
float64 turnover_p95_s
int64 scheduled
int64 held
int64 late  # completed or open past their due time
int64 overdue  # the open ones among those
int64 at_risk
string[] late_orders  # a few of the late ones
float64 epoch  # the Unix time of the run's second 0
string time_zone
