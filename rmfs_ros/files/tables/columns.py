"""Which column of a table is which, whatever its header is called."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from rmfs_ros.errors import InputError
from rmfs_ros.files.text import shown
from rmfs_ros.settings.input import Column

_IDS = ("id", "no", "nr", "num", "number", "code", "ref", "reference")


def _numbered(*nouns: str) -> str:
    return " ".join(noun + suffix for noun in nouns for suffix in _IDS)


# From the most to the least specific: beside `Item No`, a column `Item` is probably a description.
_SYNONYMS: dict[Column, tuple[str, ...]] = {
    "order_id": (
        _numbered("order", "salesorder"),
        f"order salesorder invoice {_numbered('invoice')}",
        f"id delivery {_numbered('delivery')}",
    ),
    "delivery_id": (
        _numbered("delivery"),
        f"delivery deliverynote asn shipment receipt {_numbered('deliverynote', 'asn', 'shipment', 'receipt')}",
        f"po purchaseorder order {_numbered('po', 'purchaseorder', 'order')}",
        "id",
    ),
    "pod_id": (_numbered("pod"), f"pod rack shelf {_numbered('rack', 'shelf')}", "id"),
    "sku": (
        f"{_numbered('sku')} itemsku productsku lineitemsku",
        _numbered("item", "product", "article", "part", "material", "stock"),
        "item product article part material",
    ),
    "quantity": (
        "qty qnty orderqty orderquantity orderedqty qtyordered quantityordered lineitemquantity onhand qtyonhand",
        "units pieces pcs count stock",
        "amount",
    ),
    "placed_at": (
        "placed placedon orderdate ordertime orderdatetime orderedat created createdat createdon invoicedate",
        "date datetime timestamp time",
    ),
    "due_at": ("due duedate duetime dueby deadline shipby",),
    "priority": ("prio orderpriority",),
}


@dataclass(frozen=True)
class Columns:
    required: tuple[Column, ...]
    optional: tuple[Column, ...] = ()

    @property
    def all(self) -> tuple[Column, ...]:
        return self.required + self.optional

    def candidates(self, header: Sequence[str], own_names: Mapping[Column, str]) -> dict[Column, list[int]]:
        """For each column that `header` has, the positions that fit it best."""
        keys = [header_key(cell) for cell in header]
        found = {}
        for column in self.all:
            names = (header_key(own_names[column]),) if column in own_names else _ranked_names(column)
            fits = ([at for at, key in enumerate(keys) if key in rank.split()] for rank in names)
            if best := next(filter(None, fits), None):
                found[column] = best
        return found

    def positions(self, header: Sequence[str], own_names: Mapping[Column, str], where: str) -> dict[Column, int]:
        found = self.candidates(header, own_names)
        for column in self.all:
            advice = f"or name yours in the config, as in `input: {{columns: {{{column}: My Header}}}}`"
            if column not in found and (column in self.required or column in own_names):
                wanted = own_names.get(column, column)
                seen = ", ".join(shown(cell) for cell in header[:20] if cell.strip())
                raise InputError(f"{where}: no column {wanted!r} among {seen}. Add or rename one, {advice}")
            if len(found.get(column, ())) > 1:
                rivals = " and ".join(shown(header[at]) for at in found[column])
                raise InputError(f"{where}: {rivals} could each be {column}. Rename one, {advice}")
        return {column: positions[0] for column, positions in found.items()}


@lru_cache(maxsize=1024)
def header_key(header: str) -> str:
    """Letters and digits only, without a unit in brackets."""
    text = unicodedata.normalize("NFKC", header[:200]).casefold().replace("#", "no")
    return re.sub(r"\(.*?\)|\[.*?\]|[\W_]", "", text.removeprefix("no") if header.startswith("#") else text)


def _ranked_names(column: Column) -> tuple[str, ...]:
    return (header_key(column), *_SYNONYMS[column])
