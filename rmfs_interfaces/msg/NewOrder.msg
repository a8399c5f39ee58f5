# One order of a batch.

string order_id
OrderLine[] lines
float64 due_in  # seconds from now; 0: no due time
int64 priority  # higher goes first
float64 placed_in  # seconds until it enters the backlog
bool has_due_at  # due_at overrules due_in
float64 due_at  # on the run's clock; inf: no due time
bool has_placed_at  # placed_at overrules placed_in
float64 placed_at  # on the run's clock; one that is past starts at once
