# What became of one order of a batch.

uint8 OK=0
uint8 UNCHANGED=1  # asked before; as good as OK
uint8 INVALID=2
uint8 CONFLICT=3
uint8 NOT_FOUND=4
uint8 BUSY=5  # ask again later
uint8 STORE_FAILED=6  # a full disk or a damaged store

uint8 SCHEDULED=0
uint8 WAITING_FOR_STOCK=1
uint8 BACKLOG=2
uint8 PICKING=3
uint8 COMPLETED=4
uint8 CANCELLED=5
uint8 HELD=6

uint8 code
string message  # why it was refused, or else why it waits for stock
uint8 status  # unless it was refused
string[] ignored  # the fields in which a repeat differs from the stored order
