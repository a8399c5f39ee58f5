# One order's part at one station.

uint8 NONE=0  # the tote is not finished
uint8 SHIPPING=1
uint8 PACKING=2
uint8 PUT_BACK=3  # no order wants its units

int64 tote
string order_id
string station
int32 slot  # of the put wall
string label  # the tote's own barcode, if it was scanned in
int64 picked
int64 units
uint8 destination
int32 place  # on the packing shelf
