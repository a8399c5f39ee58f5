# Units to take from a pod for a tote.

int64 pick_id
int64 tote
string order_id
string sku
int64 quantity
string pod  # empty until one is chosen (method sequential only)
