"""The rows of delimited text, also from programs that write a quote as it stands in a product's name."""

import csv
import re
from collections.abc import Sequence
from pathlib import Path

from rmfs_ros.errors import InputError


class Unclosed(str):
    """A cell that opens a quote and never closes it: harmless in a product's name, but no id to trust."""


class DelimitedRows:
    """Goes on after an error. Once `width` is set to the header's, it tells a stray quote from one that spans lines."""

    def __init__(self, path: Path, lines: Sequence[str], delimiter: str) -> None:
        self.width = 0
        self._path, self._lines, self._delimiter = path, lines, delimiter
        self._next = 0
        mark = re.escape(delimiter)
        self._padding = re.compile(rf'(?<=[^"{mark}]")[ \xa0]+(?={mark}|$)')  # after a closing quote
        self._cell = re.compile(rf'(?: *"((?:[^"]|"")*)" *|([^{mark}]*)){mark}')

    def __iter__(self) -> "DelimitedRows":
        return self

    def __next__(self) -> tuple[int, Sequence[str]]:
        first = self._next
        if first >= len(self._lines):
            raise StopIteration
        self._next += 1
        line = self._lines[first]
        return first + 1, self._quoted(first) if '"' in line else line.split(self._delimiter)

    def _quoted(self, first: int) -> Sequence[str]:
        lines = (self._padding.sub("", self._lines[at]) + "\n" for at in range(first, len(self._lines)))
        # Strict, as otherwise a quote that is never closed would swallow the rows after it.
        reader = csv.reader(lines, delimiter=self._delimiter, skipinitialspace=True, strict=True)
        try:
            cells = next(reader)
        except csv.Error as error:
            if len(cells := self._as_written(self._lines[first])) == self.width:
                return cells
            raise InputError(
                f"{self._path}, row {first + 1}: a quote is not closed where its cell ends ({error})"
            ) from None
        if reader.line_num > 1:
            spanned = [self._as_written(line) for line in self._lines[first : first + reader.line_num] if line.strip()]
            if all(len(row) == self.width for row in spanned):  # each is a whole row by itself
                return spanned[0]
            self._next = first + reader.line_num
        elif self._delimiter == "\t" and len(cells) < self.width == self._lines[first].count("\t") + 1:
            return [_literal(cell) for cell in self._lines[first].split("\t")]
        return cells

    def _as_written(self, line: str) -> list[str]:
        """Only quotes that enclose a whole cell count as such."""
        cells = self._cell.finditer(line + self._delimiter)
        return [_literal(cell[2]) if cell[1] is None else cell[1].replace('""', '"') for cell in cells]


def _literal(cell: str) -> str:
    return Unclosed(cell) if cell.lstrip().startswith('"') and cell.count('"') % 2 else cell
