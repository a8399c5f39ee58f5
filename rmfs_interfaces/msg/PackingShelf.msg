# The split orders whose totes are being joined.

PackingBox[] boxes
int64 packed  # so far
