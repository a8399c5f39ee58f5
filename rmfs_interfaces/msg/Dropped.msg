# Assignments of an order that were proposed and not committed.

string order_id
string reason
