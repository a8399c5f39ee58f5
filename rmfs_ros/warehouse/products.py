"""What a picker is shown of a SKU."""

from typing import NamedTuple


class Product(NamedTuple):
    """`image` is a picture's path or web address."""

    name: str = ""
    barcodes: tuple[str, ...] = ()
    image: str = ""

    @property
    def pictured_on_web(self) -> bool:
        return self.image.lower().startswith(("http://", "https://"))
