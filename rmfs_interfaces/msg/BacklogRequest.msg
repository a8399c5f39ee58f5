# Asks for a whole BacklogUpdate, after a late start or a gap in the revisions.

string node  # who asks
