# A SKU that is to be counted in a pod.

string pod
string sku
string station  # where, by preference
string reason  # of the short pick that caused it; the SKU is then not picked from this pod
string order_id  # of that pick
