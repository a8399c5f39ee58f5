"""Whether a scanned code is a product's."""

from rmfs_ros.warehouse.products import Product

_GTIN_DIGITS = 14
_SHORTEST_GTIN = 8


def is_code_of(scanned: str, sku: str, product: Product | None) -> bool:
    code = scanned.strip()
    return code == sku or (product is not None and _padded(code) in map(_padded, product.barcodes))


def _padded(code: str) -> str:
    """Scanners give one GTIN as 12, 13 or 14 digits, and spreadsheets drop its leading zeros."""
    return code.zfill(_GTIN_DIGITS) if code.isdecimal() and len(code) >= _SHORTEST_GTIN else code
