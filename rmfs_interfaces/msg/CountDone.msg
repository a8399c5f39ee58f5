# What a picker found in a pod.

int64 AS_BOOKED=-1

int64 pick_id
string station
string pod
string sku
int64 quantity  # good units, or AS_BOOKED from a simulated picker
float64 counted_at
string bin
