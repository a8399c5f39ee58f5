# What changed in orders, stock and stations since the revision before.
# After a gap in the revisions, send a BacklogRequest.

int64 UNLIMITED=-1

int64 revision
bool whole  # holds every open order, all stock and every station, not only changes
int64 answered  # the id of the last proposal dealt with
int64 packing_free  # how many more orders may be split, or UNLIMITED
OrderState[] orders
StockLevel[] stock
StationWork[] stations
Dropped[] dropped  # of the proposal last dealt with
