# What the plan needs next.

StationCalls[] stations
float64 until  # after this, pods are brought for committed picks alone
