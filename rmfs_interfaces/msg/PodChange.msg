# A pod that was added or removed while running.

string name
bool present
float64 removed_at  # its last removal, or negative
