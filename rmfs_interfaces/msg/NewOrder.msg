# One order of a batch.

string order_id
OrderLine[] lines
float64 due_in  # seconds from now; 0: no due time
int64 priority  # higher goes first
float64 placed_in  # seconds until it enters the backlog
