# An area that robots may leave but not enter.

string name
float64[] x  # metres, for each corner
float64[] y
string[] robots  # those that are in it, or may be; empty once it is clear
