# The totes at a station. A slot may list a finished tote, and the tote that is to follow it.

string station
int32 slots  # they count from 1
ToteState[] totes
