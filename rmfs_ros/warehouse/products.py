"""What a picker is shown of a SKU."""

from typing import NamedTuple


class Product(NamedTuple):
    """`image` is as the file gives it."""

    name: str = ""
    barcodes: tuple[str, ...] = ()
    image: str = ""
