# A split order on the packing shelf.

string order_id
int32 place
int32 totes
int32 totes_arrived
bool complete
bool cancelled
ToteState[] parts  # its finished totes, and those that are still being filled
