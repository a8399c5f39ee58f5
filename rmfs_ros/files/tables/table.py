"""A table in any format, with its header found and its columns put in a known order."""

import difflib
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, groupby, islice
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple, TypeVar

from rmfs_ros.errors import InputError, listed
from rmfs_ros.files.notes import note
from rmfs_ros.files.tables.cells import parse_id, trim
from rmfs_ros.files.tables.columns import Candidates, Columns, how_to_choose
from rmfs_ros.files.tables.csv_writer import unguard
from rmfs_ros.files.tables.delimited import DelimitedRows, Unclosed
from rmfs_ros.files.tables.formats import MAX_COLUMNS, Sheet, read_sheets
from rmfs_ros.files.tables.headers import LINE_OR_SKU, header_key
from rmfs_ros.files.tables.totals import TotalsRows
from rmfs_ros.files.text import shown
from rmfs_ros.settings.input import Column, InputSettings

MAX_ROWS = 5_000_000
MAX_ROWS_ABOVE_HEADER = 100
_SAMPLE = 500  # rows that are looked at to choose a column
_RULE = re.compile(r"[-=_\s|+]{3,}")  # a line drawn across a printed list
_ROUNDED = re.compile(r"\d[.,]\d+E\+?\d\d|\dE\+\d\d", re.IGNORECASE)
_FORMATTED = re.compile(r"\d+\.0|[1-9]\d{0,2}([.,\s]\d{3})+|[０-９]+")
_FAILED_FORMULA = re.compile(r"#(N/A|NV|NAME\?|(DIV/0|VALUE|REF|NUM|NULL|WERT|BEZUG)!|#{3,})")

Value = TypeVar("Value")
Row = tuple[int, Sequence[str]]


class _Header(NamedTuple):
    matches: int  # required columns
    number: int
    cells: Sequence[str]
    sheet: Sheet


class Table:
    """Can be read once. Where a column is missing or in doubt, reading raises the question; `header` is there still."""

    def __init__(self, path: Path, columns: Columns, options: InputSettings) -> None:
        headers = [_find_header(sheet, columns, options) for sheet in read_sheets(path, options)]
        header = max(headers, key=lambda found: (found.matches, len(found.cells)), default=None)
        if header is None or not header.cells:
            raise InputError(f"{path}: is empty; it needs the columns {', '.join(columns.required)}")
        fitting = [found.sheet.name for found in headers if found.sheet.name and found.matches == len(columns.required)]
        if len(fitting) > 1:
            raise InputError(f"{path}: sheets {' and '.join(fitting)} all fit; choose one with the setting input.sheet")
        self.columns, self.options, self.header = columns, options, [trim(cell) for cell in header.cells]
        self.source = f"{path}, sheet {header.sheet.name}" if header.sheet.name else str(path)
        self._sheet, self._written = header.sheet, list(header.cells)
        if len(header.cells) > MAX_COLUMNS:
            raise InputError(f"{self.source}: more than the limit of {MAX_COLUMNS} columns")
        if isinstance(header.sheet.rows, DelimitedRows):
            header.sheet.rows.width = len(header.cells)
        self._rows = self._filled_rows()
        found, question = self._choose_columns()
        self.positions = {column: at[0] for column, at in found.items() if len(at) == 1}
        self._question = question and f"{self.where(header.number)}: {question}"

    def __iter__(self) -> Iterator[tuple[int, tuple[str, ...]]]:
        """Each row's number, and its cells in the order of `Columns.all`; a column that is absent gives empty cells."""
        pick = self.picker(self.columns.all)
        return ((number, pick(cells)) for number, cells in self.rows())

    def picker(self, columns: Sequence[Column]) -> Callable[[Sequence[str]], tuple[str, ...]]:
        return itemgetter(*(self.positions.get(column, -1) for column in columns))

    def rows(self, also_used: Sequence[int] = ()) -> Iterator[Row]:
        """Whole rows, without totals. Each has a cell for every header, and an empty one at its end."""
        if self._question:
            raise InputError(self._question)
        self._note_columns(also_used)
        totals = TotalsRows(self.positions, self.columns.required[0], self.options.decimal)
        for number, cells in self._rows:
            if not totals.includes(number, cells):
                if len(cells) == 1 < len(self.header):
                    raise InputError(f"{self.where(number)}: {shown(cells[0])} stands alone; is it a footer?")
                yield number, [*cells, *[""] * max(1, len(self.header) + 1 - len(cells))]
        if totals.numbers:
            note(self.source, f"left out as totals: {self._sheet.unit} {listed(totals.numbers)}")

    def where(self, number: int) -> str:
        return f"{self.source}, {self._sheet.unit} {number}"

    def header_of(self, column: Column) -> str:
        return self.header[self.positions[column]] if column in self.positions else ""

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
        pointed_out = False

        def parse(cell: str) -> str:
            nonlocal pointed_out
            name = self._id(cell)
            if not pointed_out and _FORMATTED.fullmatch(name):
                pointed_out = True
                note(self.source, f"{column} {shown(name)} looks like a formatted number, and is kept as it is written")
            return name

        return self.parser(column, parse)

    def text(self, cell: str) -> str:
        return unguard(trim(cell)) if self._sheet.delimited else trim(cell)

    def _id(self, cell: str) -> str:
        if isinstance(cell, Unclosed):
            raise ValueError("opens a quote that is not closed")
        if _ROUNDED.fullmatch(text := self.text(cell)):
            raise ValueError(
                "is a long number, such as a barcode, that a spreadsheet has rounded to scientific notation. "
                "Its digits are lost: export the file again, and open this column as text"
            )
        if _FAILED_FORMULA.fullmatch(text):
            raise ValueError("is a spreadsheet's error, not an id")
        return parse_id(text)

    def _filled_rows(self) -> Iterator[Row]:
        # Cells beyond the header mean that a delimiter stood inside a value and has shifted the rest.
        last = len(self.header) if self._sheet.delimited else MAX_COLUMNS
        for count, (number, cells) in enumerate(self._sheet.rows):
            if count >= MAX_ROWS:
                raise InputError(f"{self.source}: more than the limit of {MAX_ROWS:,} rows")
            if len(cells) > last and trim("".join(cells[last:])):
                raise InputError(
                    f"{self.where(number)}: has {len(cells)} cells, but the header has {last}; "
                    "put quotes round a value that holds the delimiter"
                )
            if cells != self._written and (text := trim("".join(cells))) and not _RULE.fullmatch(text):
                yield number, cells

    def _choose_columns(self) -> tuple[Candidates, str]:
        columns, header, own = self.columns, self.header, self.options.columns
        found, counting = columns.candidates(header, own), []
        owner = found.get(columns.required[0])
        doubtful = [at for at, cell in enumerate(header) if header_key(cell) in LINE_OR_SKU.split()]
        if owner and doubtful and "sku" not in own and columns.required[0] in ("order_id", "delivery_id"):
            sample = list(islice(self._rows, _SAMPLE))
            self._rows = chain(sample, self._rows)
            counting = [at for at in doubtful if _counts_lines(sample, owner[0], at)]
            found = columns.candidates(header, own, counting)
        if counting and "sku" not in found:
            return found, f"{shown(header[counting[0]])} holds line numbers, not SKUs. {how_to_choose('sku')}"
        return found, columns.question(header, found, own)

    def _note_columns(self, also_used: Sequence[int]) -> None:
        chosen = [
            f"{column} from {shown(self.header_of(column))}"
            for column in self.columns.all
            if column in self.positions and header_key(self.header_of(column)) != header_key(column)
        ]
        if chosen:
            note(self.source, f"took {', '.join(chosen)}")
        absent = {header_key(column): column for column in self.columns.optional if column not in self.positions}
        used = {*self.positions.values(), *also_used}
        unused = [cell for at, cell in enumerate(self.header) if cell and at not in used]
        for cell in unused:
            if close := difflib.get_close_matches(header_key(cell), absent, n=1, cutoff=0.8):
                note(self.source, f"column {shown(cell)} is not used; did you mean {absent[close[0]]}?")
        if unused:
            note(self.source, f"columns not used: {listed([shown(cell) for cell in unused], 12)}", detail=True)


def _counts_lines(sample: Sequence[Row], owner: int, at: int) -> bool:
    """Whether the column runs 1, 2, 3 or 10, 20, 30 within each order, in most of them without a gap."""
    runs: list[list[int]] = []
    pairs = [(trim(cells[owner]), trim(cells[at])) for _, cells in sample if len(cells) > max(owner, at)]
    previous = None
    for name, group in groupby((pair for pair in pairs if pair[1]), key=itemgetter(0)):
        cells = [cell for _, cell in group]
        if not all(cell.isdecimal() and len(cell) <= 6 for cell in cells):
            return False
        if name or previous is None:
            runs.append([])
        runs[-1] += map(int, cells)
        previous = name
    step = min((run[0] for run in runs), default=0)
    if step not in (1, 10, 10000) or sum(map(len, runs)) < 2:
        return False
    rising = all(run == sorted(run) and not any(number % step for number in run) for run in runs)
    return rising and 2 * sum(run[0] == step and run[-1] <= step * len(run) for run in runs) > len(runs)


def _find_header(sheet: Sheet, columns: Columns, options: InputSettings) -> _Header:
    """The first row that has all required columns, or else the nearest to it. Leaves `sheet.rows` just after it."""
    best = _Header(-1, 1, (), sheet)
    for number, cells in _first_rows(sheet):
        found = columns.candidates(cells[:MAX_COLUMNS], options.columns)
        matches = sum(column in found for column in columns.required)
        # Of two rows that fit as badly, the narrower is a title.
        wider = matches == best.matches and len(best.cells) == 1 < len(cells)
        if (matches > best.matches or wider) and trim("".join(cells)):
            best = _Header(matches, number, cells, sheet)
        if matches == len(columns.required):
            break
    return best


def _first_rows(sheet: Sheet) -> Iterator[Row]:
    for _ in range(MAX_ROWS_ABOVE_HEADER + 1):
        try:
            yield from islice(sheet.rows, 1)
        except InputError:
            # Quotes are out of place in a title, or under the wrong delimiter.
            if not sheet.delimited:
                raise
