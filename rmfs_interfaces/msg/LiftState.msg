# A base's lift. Sent at each change, and at least once a second.

uint8 DOWN=0
uint8 MOVING=1
uint8 CARRYING=2  # up, with a pod
uint8 EMPTY=3  # up, with no pod
uint8 FAULT=4

uint8 position
string detail  # the cause of a fault, for people to read
