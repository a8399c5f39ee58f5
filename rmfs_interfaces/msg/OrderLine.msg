# Units of one SKU.

string sku
int64 quantity
