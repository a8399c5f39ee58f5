# An order's status changed, or the fields in `changed`.

uint8 SCHEDULED=0
uint8 WAITING_FOR_STOCK=1
uint8 BACKLOG=2
uint8 PICKING=3
uint8 COMPLETED=4
uint8 CANCELLED=5
uint8 HELD=6

int64 serial  # from 1, with no gaps
string order_id
uint8 status
string reason  # why it waits for stock
float64 at  # seconds on the run's clock
string[] changed  # of priority, due_at, lines and short
