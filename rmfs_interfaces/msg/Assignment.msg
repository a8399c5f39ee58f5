# Units of an order for a station.

string order_id
string sku
int64 quantity
string station
string pod  # empty: to be chosen later
int64 pick_id  # if not 0, gives the pod to that many units of this open pick
