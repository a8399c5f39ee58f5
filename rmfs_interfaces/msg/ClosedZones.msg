# All zones that are closed.

ClosedZone[] zones
