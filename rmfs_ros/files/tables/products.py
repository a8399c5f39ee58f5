"""The table of products: a name, barcodes and a picture for each SKU."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import TextIO

from rmfs_ros.errors import InputError
from rmfs_ros.files.tables.columns import Columns
from rmfs_ros.files.tables.csv_writer import write_csv
from rmfs_ros.files.tables.table import Table
from rmfs_ros.files.text import shown
from rmfs_ros.settings.input import InputSettings
from rmfs_ros.warehouse.products import Product

PRODUCT_COLUMNS = Columns(("sku",), ("name", "barcode", "image"))

# A comma between a digit and five more before `E+` is the decimal mark of a number that a spreadsheet has rounded.
_BETWEEN_BARCODES = re.compile(r"[;|\n]|,(?!\d+[eE]\+)|(?<=\d{8}) +(?=\d{8})")


def read_products(path: Path, options: InputSettings | None = None) -> dict[str, Product]:
    """A SKU's barcodes may share a cell, or have a row each. No two SKUs may share one."""
    table = Table(path, PRODUCT_COLUMNS, options or InputSettings())
    sku_in, barcode_in = table.ids("sku"), table.ids("barcode")
    products: dict[str, Product] = {}
    owners: dict[str, str] = {}
    for row, (sku, name, barcodes, image) in table:
        sku = sku_in(sku, row)
        # Shopify guards a barcode's leading zeros with an apostrophe.
        codes = [table.text(code).removeprefix("'") for code in _BETWEEN_BARCODES.split(table.text(barcodes))]
        codes = [barcode_in(code, row) for code in codes if code]
        for code in codes:
            if owners.setdefault(code, sku) != sku:
                raise InputError(f"{table.where(row)}: barcode {shown(code)} is also that of {shown(owners[code])}")
        before = products.get(sku, Product())
        products[sku] = Product(
            before.name or " ".join(table.text(name).split()),
            tuple(dict.fromkeys((*before.barcodes, *codes))),
            before.image or table.text(image),
        )
    return products


def write_products(file: TextIO, products: Mapping[str, Product]) -> None:
    rows = ((sku, name, "|".join(barcodes), image) for sku, (name, barcodes, image) in products.items())
    write_csv(file, PRODUCT_COLUMNS.all, rows)
