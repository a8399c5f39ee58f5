# A job at a station. As a rule it is a pick: units to take from a pod for a tote.

uint8 PICK=0
uint8 PUT=1  # order_id is the delivery's
uint8 PUT_BACK=2
uint8 COUNT=3  # quantity is what the book says

int64 pick_id
int64 tote
string order_id
string sku
int64 quantity
string pod  # empty until one is chosen (method sequential only)
uint8 kind
int32 slot  # of the put wall
string bin
