"""The rows of delimited text, also from programs that write a quote as it stands in a product's name."""

import csv
import re
from collections.abc import Sequence
from itertools import islice
from pathlib import Path

from rmfs_ros.errors import InputError

_LINE = re.compile(r"(?!\Z)(.*)\n?")


class Unclosed(str):
    """A cell that opens a quote and never closes it: harmless in a product's name, but no id to trust."""


class DelimitedRows:
    """Goes on after an error. Once `width` is set to the header's, it tells a stray quote from one that spans lines."""

    def __init__(self, path: Path, text: str, delimiter: str) -> None:
        self.width = 0
        self._path, self._text, self._delimiter = path, text, delimiter
        self._lines = enumerate(_LINE.finditer(text), 1)
        mark = re.escape(delimiter)
        self._padding = re.compile(rf'(?<=[^"{mark}]")[ \xa0]+(?={mark}|$)')  # after a closing quote
        self._cell = re.compile(rf'(?: *"((?:[^"]|"")*)" *|([^{mark}]*)){mark}')

    def __iter__(self) -> "DelimitedRows":
        return self

    def __next__(self) -> tuple[int, Sequence[str]]:
        number, found = next(self._lines)
        line = found[1]
        return number, self._quoted(number, line, found.start()) if '"' in line else line.split(self._delimiter)

    def _quoted(self, number: int, line: str, start: int) -> Sequence[str]:
        lines = (self._padding.sub("", found[1]) + "\n" for found in _LINE.finditer(self._text, start))
        # Strict, as otherwise a quote that is never closed would swallow the rows after it.
        reader = csv.reader(lines, delimiter=self._delimiter, skipinitialspace=True, strict=True)
        try:
            cells = next(reader)
        except csv.Error as error:
            if len(cells := self._as_written(line)) == self.width:
                return cells
            raise InputError(
                f"{self._path}, row {number}: a quote is not closed where its cell ends ({error})"
            ) from None
        if reader.line_num > 1:
            spanned = islice(_LINE.finditer(self._text, start), reader.line_num)
            if all(len(self._as_written(found[1])) == self.width for found in spanned if found[1].strip()):
                return self._as_written(line)  # each line is a whole row by itself
            for _ in range(reader.line_num - 1):
                next(self._lines)
        elif self._delimiter == "\t" and len(cells) < self.width == line.count("\t") + 1:
            return [_literal(cell) for cell in line.split("\t")]
        return cells

    def _as_written(self, line: str) -> list[str]:
        """Only quotes that enclose a whole cell count as such."""
        cells = self._cell.finditer(line + self._delimiter)
        return [_literal(cell[2]) if cell[1] is None else cell[1].replace('""', '"') for cell in cells]


def _literal(cell: str) -> str:
    return Unclosed(cell) if cell.lstrip().startswith('"') and cell.count('"') % 2 else cell
