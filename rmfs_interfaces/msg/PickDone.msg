# The units are out of the pod, or after a put in it. Times are seconds on the run's clock.

uint8 PICK=0
uint8 PUT=1  # order_id is the delivery's
uint8 PUT_BACK=2
uint8 COUNT=3  # never here; see CountDone

int64 pick_id
string station
string pod
string order_id
string sku
int64 quantity
float64 started_at
float64 handled_at  # when the picker is done with the last unit
uint8 kind
int64 tote
int64 shortfall  # units that were not to be had
string reason  # why not: missing or damaged
string bin
