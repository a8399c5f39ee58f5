# Units of a SKU in a pod.

string pod
string sku
int64 quantity
int64 reserved  # of those, held for open picks
