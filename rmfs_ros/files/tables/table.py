"""A table in any format, with its header found and its columns put in a known order."""

import difflib
import logging
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple, TypeVar

from rmfs_ros.errors import InputError
from rmfs_ros.files.tables.cells import parse_id, trim
from rmfs_ros.files.tables.columns import Columns, header_key
from rmfs_ros.files.tables.csv_writer import unguard
from rmfs_ros.files.tables.formats import MAX_COLUMNS, Sheet, read_sheets
from rmfs_ros.files.text import shown
from rmfs_ros.settings.input import Column, InputSettings

MAX_ROWS = 5_000_000
MAX_ROWS_ABOVE_HEADER = 100

Value = TypeVar("Value")
log = logging.getLogger(__name__)


class _Header(NamedTuple):
    matches: int  # required columns
    number: int
    cells: Sequence[str]
    sheet: Sheet


class Table:
    def __init__(self, path: Path, columns: Columns, options: InputSettings) -> None:
        headers = [_find_header(sheet, columns, options) for sheet in read_sheets(path, options)]
        header = max(headers, key=lambda found: (found.matches, len(found.cells)), default=None)
        if header is None or not header.cells:
            raise InputError(f"{path}: is empty; it needs the columns {', '.join(columns.required)}")
        fitting = [found.sheet.name for found in headers if found.sheet.name and found.matches == len(columns.required)]
        if len(fitting) > 1:
            raise InputError(f"{path}: sheets {' and '.join(fitting)} all fit; choose one with the setting input.sheet")
        self._sheet, self._header, self._columns = header.sheet, header.cells, columns
        self._source = f"{path}, sheet {header.sheet.name}" if header.sheet.name else str(path)
        if len(header.cells) > MAX_COLUMNS:
            raise InputError(f"{self._source}: more than the limit of {MAX_COLUMNS} columns")
        self._positions = columns.positions(header.cells, options.columns, self.where(header.number))
        self._report_unused()

    def __iter__(self) -> Iterator[tuple[int, tuple[str, ...]]]:
        """Each row's number, and its cells in the order of `Columns.all`; a column that is absent gives empty cells."""
        header = list(self._header)
        width = max(at for at, cell in enumerate(header) if trim(cell)) + 1
        # Cells beyond the header mean that a delimiter stood inside a value and has shifted the rest.
        last = len(header) if self._sheet.delimited else MAX_COLUMNS
        pick = itemgetter(*(self._positions.get(column, -1) for column in self._columns.all))
        for count, (number, cells) in enumerate(self._sheet.rows):
            if count >= MAX_ROWS:
                raise InputError(f"{self._source}: more than the limit of {MAX_ROWS:,} rows")
            if len(cells) > last and trim("".join(cells[last:])):
                raise InputError(
                    f"{self.where(number)}: has {len(cells)} cells, but the header has {last}; "
                    "put quotes round a value that holds the delimiter"
                )
            if cells != header and trim("".join(cells)):
                if len(cells) == 1:
                    raise InputError(f"{self.where(number)}: {shown(cells[0])} stands alone; is it a footer?")
                yield number, pick([*cells, *[""] * max(1, width + 1 - len(cells))])

    def where(self, number: int) -> str:
        return f"{self._source}, {self._sheet.unit} {number}"

    def parser(self, column: Column, parse: Callable[[str], Value]) -> Callable[[str, int], Value]:
        """`parse` for the cells of a column: run once for each text, with errors that name the row."""
        known: dict[str, Value] = {}

        def parse_cell(cell: str, number: int) -> Value:
            if cell not in known:
                try:
                    known[cell] = parse(cell)
                except ValueError as error:
                    subject = f"{column} {shown(cell)}" if trim(cell) else column
                    raise InputError(f"{self.where(number)}: {subject} {error}") from None
            return known[cell]

        return parse_cell

    def ids(self, column: Column) -> Callable[[str, int], str]:
        return self.parser(column, (lambda cell: parse_id(unguard(trim(cell)))) if self._sheet.delimited else parse_id)

    def _report_unused(self) -> None:
        absent = {header_key(column): column for column in self._columns.optional if column not in self._positions}
        used = {header_key(self._header[at]) for at in self._positions.values()}
        for cell in self._header:
            if trim(cell) and (key := header_key(cell)) not in used:
                if close := difflib.get_close_matches(key, absent, n=1, cutoff=0.75):
                    log.warning(
                        "%s: column %s is not used; did you mean %s?", self._source, shown(cell), absent[close[0]]
                    )
                elif key == "time" and "placed_at" in self._positions:
                    log.warning("%s: column %s is not used; put date and time in one cell", self._source, shown(cell))
                else:
                    log.info("%s: column %s is not used", self._source, shown(cell))


def _find_header(sheet: Sheet, columns: Columns, options: InputSettings) -> _Header:
    """The first row that has all required columns, or else the nearest to it. Leaves `sheet.rows` just after it."""
    best = _Header(-1, 1, (), sheet)
    for number, cells in _first_rows(sheet):
        found = columns.candidates(cells[:MAX_COLUMNS], options.columns)
        matches = sum(column in found for column in columns.required)
        if matches > best.matches and trim("".join(cells)):
            best = _Header(matches, number, cells, sheet)
        if matches == len(columns.required):
            break
    return best


def _first_rows(sheet: Sheet) -> Iterator[tuple[int, Sequence[str]]]:
    for _ in range(MAX_ROWS_ABOVE_HEADER + 1):
        try:
            yield from islice(sheet.rows, 1)
        except InputError:
            # Quotes are out of place in a title, or under the wrong delimiter.
            if not sheet.delimited:
                raise
