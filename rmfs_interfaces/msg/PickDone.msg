# The units are out of the pod. Times are seconds on the run's clock.

int64 pick_id
string station
string pod
string order_id
string sku
int64 quantity
float64 started_at
float64 handled_at  # when the picker is done with the last unit
