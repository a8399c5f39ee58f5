# An order as the order manager holds it. In each of its lists a SKU stands once.
# Times are seconds on the run's clock.

uint8 SCHEDULED=0  # its placed_at has not come
uint8 WAITING_FOR_STOCK=1
uint8 BACKLOG=2  # units are unassigned, and stock is promised for them
uint8 PICKING=3  # every unit is assigned
uint8 COMPLETED=4
uint8 CANCELLED=5
uint8 HELD=6  # open, but neither planned nor promised stock until it is released

uint8 ON_TIME=0  # or it has no due time, or is cancelled
uint8 AT_RISK=1
uint8 LATE=2

string order_id
uint8 status
string reason  # why it waits, for people to read
OrderLine[] lines  # all that was ordered
OrderLine[] unassigned  # what no station has yet
OrderLine[] picked
float64 placed_at
float64 due_at  # inf: none
int64 priority  # higher goes first
int32 totes
int32 totes_done
bool split  # holds a packing place until it ends
OrderLine[] given_up  # when it was finished short
float64 received_at  # when the warehouse learnt of it
float64 ended_at  # 0 while it is open
uint8 timing  # only in the answer to a look-up
