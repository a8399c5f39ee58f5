import io

import pytest

from rmfs_ros.errors import InputError
from rmfs_ros.files.tables.orders import read_inventory_and_bins, write_inventory
from rmfs_ros.files.tables.products import read_products, write_products
from rmfs_ros.warehouse.products import Product


def test_products_gather_their_barcodes_and_read_back(read):
    text = "Artikelnummer;Bezeichnung;EAN;Bild\nrye;=Rye;'0123, 456;rye.png\nrye;;789;\noat;;;\n"
    products = read(text, read_products)
    assert products == {"rye": Product("=Rye", ("0123", "456", "789"), "rye.png"), "oat": Product()}
    write_products(written := io.StringIO(), products)
    assert read(written.getvalue(), read_products) == products
    assert read("Products\nsku\nrye\n", read_products) == {"rye": Product()}


@pytest.mark.parametrize(("barcode", "cause"), [("1", "is also that of 'rye'"), ("4,01235E+12", "has rounded")])
def test_a_barcode_that_would_mislead_the_scanner_is_refused(read, barcode, cause):
    with pytest.raises(InputError, match=f"row 3: barcode .*{cause}"):
        read(f"sku;barcode\nrye;1\noat;{barcode}\n", read_products)


def test_bins_are_optional_and_read_back(read):
    stock = read("Pod,SKU,Qty,Bin\np,rye,1,A1\np,rye,2,B2\np,oat,1,\nq,,,\n", read_inventory_and_bins)
    assert stock == ({"p": {"rye": 3, "oat": 1}, "q": {}}, {("p", "rye"): "A1, B2"})
    write_inventory(written := io.StringIO(), *stock)
    assert read(written.getvalue(), read_inventory_and_bins) == stock
