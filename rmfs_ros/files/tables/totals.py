"""The rows in which a report adds up those above."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import lru_cache

from rmfs_ros.files.tables.cells import parse_number, trim
from rmfs_ros.settings.input import Column

_WORD = (
    r"(grand |sub-? ?|sous-)?total(s|es|e|ing)?( g[eé]n[eé]ral)?|(gesamt|zwischen|end)?(summe|ergebnis)|gesamt|sum|suma"
)
_LABEL = re.compile(rf"({_WORD}|\*+)\s*:?", re.IGNORECASE)
_LABEL_OF_GROUP = re.compile(rf"({_WORD})[ :].*|.* ({_WORD}):?", re.IGNORECASE)


class TotalsRows:
    """A row with an id and a SKU of its own is a total only if it is called one and its quantity adds up."""

    def __init__(self, positions: Mapping[Column, int], owner: Column, decimal: str | None) -> None:
        self.numbers: list[int] = []
        self._at = [positions.get(column, -1) for column in (owner, "sku", "quantity")]
        self._width, self._decimal = max(self._at) + 1, decimal
        self._above: list[str] = []

    def includes(self, number: int, cells: Sequence[str]) -> bool:
        if len(cells) < self._width:
            cells = [*cells, *[""] * self._width]
        owner, sku, quantity = cells[self._at[0]], cells[self._at[1]], cells[self._at[2]]
        if -1 in self._at:
            return False
        if (_is_label(sku) or not trim(sku)) and self._is_total(cells, trim(owner), trim(sku), quantity):
            self.numbers.append(number)
            return True
        self._above.append(quantity)
        return False

    def _is_total(self, cells: Sequence[str], owner: str, sku: str, quantity: str) -> bool:
        if _is_label(owner) or (not sku and _LABEL_OF_GROUP.fullmatch(owner)):
            return True
        labelled = any(map(_is_label, cells))
        if labelled and not owner:
            return True
        return (labelled or not owner) and self._adds_up(quantity)

    def _adds_up(self, quantity: str) -> bool:
        """To the rows just above it, however many."""
        with suppress(ValueError):
            rest = parse_number(quantity, self._decimal)
            for cell in reversed(self._above) if rest else ():
                rest = (rest or 0) - (parse_number(cell, self._decimal) or Decimal())
                if rest <= 0:
                    return rest == 0
        return False


@lru_cache(maxsize=65536)
def _is_label(cell: str) -> bool:
    return bool(_LABEL.fullmatch(trim(cell)))
