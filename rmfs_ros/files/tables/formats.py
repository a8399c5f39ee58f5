"""The formats that a table comes in. Each gives one or more sheets: numbered rows of text, header included."""

import io
import json
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Any, NamedTuple

from rmfs_ros.errors import InputError
from rmfs_ros.files.tables.cells import TypedNumber
from rmfs_ros.files.tables.delimited import DelimitedRows
from rmfs_ros.files.tables.headers import header_key
from rmfs_ros.files.text import MAX_DEPTH, MEGABYTE, decode, read_bytes, shown
from rmfs_ros.settings.input import InputSettings

MAX_BYTES = 200 * MEGABYTE
MAX_UNPACKED_BYTES = 500 * MEGABYTE
MAX_COLUMNS = 1000
_LIST_KEYS = ("orders", "deliveries", "inventory", "pods", "products", "data", "rows", "records")
_LINE_KEYS = ("lines", "items", "lineitems", "orderlines", "stock")

Rows = Iterator[tuple[int, Sequence[str]]]


class Sheet(NamedTuple):
    """`name` is a worksheet's. `unit` is what the row numbers count."""

    rows: Rows
    name: str = ""
    unit: str = "row"
    delimited: bool = False


def read_sheets(path: Path, options: InputSettings) -> list[Sheet]:
    """The content decides the format, not the file's name. Delimited text gives a sheet for each delimiter."""
    data = read_bytes(path, MAX_BYTES)
    if data.startswith(b"PK\x03\x04"):
        return _worksheets(path, data, options.sheet)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: an old or password-protected Excel file; save it as plain .xlsx or as CSV")
    text = decode(data, str(path), options.encoding)
    if re.match(r'\s*(\{\s*["}]|\[\s*[{\[\]])', text) or path.suffix.lower() in (".json", ".jsonl", ".ndjson"):
        return [_json_sheet(path, text)]
    return [Sheet(DelimitedRows(path, text, delimiter), delimited=True) for delimiter in ",;\t|"]


def _worksheets(path: Path, data: bytes, wanted: str | None) -> list[Sheet]:
    import openpyxl  # slow to load, and most runs need no workbook

    try:
        unpacked = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist())
        if unpacked > MAX_UNPACKED_BYTES:
            raise ValueError(f"it unpacks to more than the limit of {MAX_UNPACKED_BYTES // MEGABYTE} MB")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise InputError(f"{path}: cannot be read as an xlsx workbook: {shown(error)}") from None
    if wanted is not None and wanted not in book.sheetnames:
        raise InputError(f"{path}: has no sheet {shown(wanted)}, only {', '.join(book.sheetnames)}")
    chosen = [s for s in book.worksheets if (s.title == wanted if wanted else s.sheet_state == "visible")]
    return [Sheet(_worksheet_rows(path, sheet), sheet.title) for sheet in chosen]


def _worksheet_rows(path: Path, sheet: Any) -> Rows:
    sheet.reset_dimensions()  # some programs state them wrongly
    try:
        for number, row in enumerate(sheet.iter_rows(), 1):
            yield number, [_worksheet_cell(cell) for cell in row[:MAX_COLUMNS]]
    except Exception as error:
        raise InputError(f"{path}: sheet {shown(sheet.title)} is damaged: {error}") from None


def _worksheet_cell(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime) and value.time() == time() and "h" not in (cell.number_format or "").lower():
        return value.date().isoformat()  # a whole day, not its midnight
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return TypedNumber(value.total_seconds())
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value)
    if value != int(value):
        return TypedNumber(value)
    shows_zeros = re.fullmatch("0+", cell.number_format or "")  # 7 shown as 007
    return TypedNumber(str(int(value)).zfill(len(shows_zeros[0]) if shows_zeros else 0))


def _json_sheet(path: Path, text: str) -> Sheet:
    values = list(_json_values(path, text))
    unit = "line"
    if len(values) == 1:
        whole = values[0][1]
        lists = _lists_of_records(whole) if isinstance(whole, dict) else []
        if len(lists) == 1 and header_key(lists[0]) in _LIST_KEYS:
            whole = whole[lists[0]]
        values, unit = list(enumerate(whole if isinstance(whole, list) else [whole], 1)), "entry"
    records = [(number, row) for number, value in values for row in _flat(value, f"{path}, {unit} {number}")]
    keys = list(dict.fromkeys(key for _, record in records for key in record))
    if len(keys) > MAX_COLUMNS:
        raise InputError(f"{path}: more than the limit of {MAX_COLUMNS} different keys")

    def rows() -> Rows:
        yield 1, keys
        yield from ((number, [record.get(key, "") for key in keys]) for number, record in records)

    return Sheet(rows(), unit=unit)


def _json_values(path: Path, text: str) -> Iterator[tuple[int, Any]]:
    """Each value of a JSON or JSON Lines file, with its line. Numbers keep their spelling, as they may be ids."""
    brackets = re.sub(r'"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|[^\[\]{}"]+', "", text)
    if any(depth > MAX_DEPTH for depth in accumulate(1 if bracket in "[{" else -1 for bracket in brackets)):
        raise InputError(f"{path}: nested deeper than the limit of {MAX_DEPTH} levels")
    decoder = json.JSONDecoder(
        parse_int=TypedNumber, parse_float=TypedNumber, parse_constant=str, object_pairs_hook=_json_object
    )
    token, line, counted, end = re.compile(r"\S"), 1, 0, 0
    while start := token.search(text, end):
        line, counted = line + text.count("\n", counted, start.start()), start.start()
        try:
            value, end = decoder.raw_decode(text, start.start())
        except json.JSONDecodeError as error:
            raise InputError(f"{path}, line {error.lineno}: not valid JSON: {error.msg}") from None
        except ValueError as error:
            raise InputError(f"{path}, from line {line}: {error}") from None
        yield line, value


def _json_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        keys = sorted(key for key, _ in pairs)
        twice = next(key for key, following in pairwise(keys) if key == following)
        raise ValueError(f"an object has the key {shown(twice)} twice")
    return record


def _lists_of_records(record: dict[str, Any]) -> list[str]:
    return [key for key, value in record.items() if isinstance(value, list) and all(isinstance(v, dict) for v in value)]


def _flat(record: Any, where: str) -> list[dict[str, str]]:
    """A record as it is, or once for each of its `lines`."""
    if not isinstance(record, dict):
        raise InputError(f'{where}: expected an object such as {{"sku": "a", "quantity": 1}}, not {shown(record)}')
    nested = [key for key in _lists_of_records(record) if header_key(key) in _LINE_KEYS]
    if len(nested) > 1:
        raise InputError(f"{where}: both {shown(nested[0])} and {shown(nested[1])} could hold the lines")
    own = _scalars(record)
    lines = record[nested[0]] if nested else []
    # A line's own `id` must not replace its order's.
    return [own | {k: v for k, v in _scalars(line).items() if k != "id"} for line in lines] or [own]


def _scalars(record: dict[str, Any]) -> dict[str, str]:
    return {
        key: value if isinstance(value, str) else json.dumps(value)
        for key, value in record.items()
        if isinstance(value, str | bool)
    }
