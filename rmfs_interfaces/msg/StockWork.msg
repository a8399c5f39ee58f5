# What is left to count and to put back.

CountWanted[] counts  # the first of them
LooseUnits[] loose  # the first of them
int32 counts_in_all
int32 loose_in_all
