# Units that were picked for an order that no longer wants them.

string order_id
string sku
int64 quantity
string station  # where they were picked
string pod  # and from which pod
bool asked  # they are to be put back
