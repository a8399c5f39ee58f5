# The split orders whose totes are being joined.

PackingBox[] boxes
int64 packed  # so far
bool full  # no further order can be split until the packer frees a place
int32 unlisted  # further boxes that wait for the packer
