# Units of a SKU in a pod.

string pod
string sku
int64 quantity
int64 reserved  # of those, held for open picks
string bin
bool in_doubt  # a pick was short, so all of it is reserved until it is counted
