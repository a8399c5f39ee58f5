# A change of stock.

int64 serial  # from 1, with no gaps
float64 at  # seconds on the run's clock
string pod
string sku
int64 change
string reason
string reference  # an order's or a delivery's id
