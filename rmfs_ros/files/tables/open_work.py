"""The rows of an export that are still to be picked, each with its order and its open quantity."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, partial

from rmfs_ros.errors import listed
from rmfs_ros.files.notes import note
from rmfs_ros.files.tables.cells import is_blank, is_no, is_yes, parse_whole, trim
from rmfs_ros.files.tables.headers import (
    CANCELLED_QUANTITY,
    NET_QUANTITY,
    OPEN_QUANTITY,
    REFUNDED_QUANTITY,
    field_of_line,
    header_key,
)
from rmfs_ros.files.tables.statuses import Meaning, StatusColumn, status_columns
from rmfs_ros.files.tables.table import Table
from rmfs_ros.files.text import counted, shown
from rmfs_ros.messages.limits import MAX_UNITS

_CODE_AND_NAME = re.compile(r"\[([^\]]+)\] .+", re.DOTALL)  # as Odoo shows a product
_KEPT = {
    Meaning.PARTLY: "taken whole, as the file does not say what is shipped already",
    Meaning.UNPAID: "taken although not paid",
    Meaning.UNKNOWN: "taken as open, as the status is not known here (setting input.statuses)",
}

NamedRow = tuple[int, str, Sequence[str]]


class OpenWork:
    def __init__(self, table: Table) -> None:
        self._table = table
        self._owner = table.columns.required[0]
        self._sifts = self._owner == "order_id" and table.options.rows == "open"
        taken = [at for column, at in table.positions.items() if column != "status"]
        self._statuses = status_columns(table.header, table.options, taken) if self._sifts else []
        keys = [header_key(field_of_line(header) or header) for header in table.header]
        counted_as = keys[table.positions["quantity"]] if "quantity" in table.positions else ""
        self._is_rest, self._is_net = counted_as in OPEN_QUANTITY.split(), counted_as in NET_QUANTITY.split()
        withdrawn = (CANCELLED_QUANTITY if self._is_net else f"{CANCELLED_QUANTITY} {REFUNDED_QUANTITY}").split()
        # The columns whose units are no longer to be picked.
        self._gone = [at for at, key in enumerate(keys) if key in withdrawn or at == table.positions.get("shipped")]
        if self._is_rest or not self._sifts:
            self._gone = []
        self._remarks: dict[tuple[str, str], list[str]] = defaultdict(list)
        self.cancelled: dict[str, bool] = {}  # whether all of an order's rows so far are
        self.first_rows: dict[str, tuple[int, Sequence[str]]] = {}

    def __iter__(self) -> Iterator[tuple[int, str, str, int, Sequence[str]]]:
        """Row number, order id, SKU, open units and all cells."""
        table, decimal = self._table, self._table.options.decimal
        knows_rest = self._is_rest or "shipped" in table.positions
        has_paths = bool(field_of_line(table.header_of("sku")))
        # In a plain list of orders a quantity of 0 is a mistake; in an export it is a line that was taken back.
        is_export = self._is_rest or self._is_net or self._gone or has_paths or self._statuses
        sku_in = table.ids("sku")
        quantity_in = table.parser("quantity", partial(parse_whole, decimal=decimal, least=0 if is_export else 1))
        shipped_in = table.parser("shipped", partial(_shipped, decimal=decimal))
        pick = table.picker(("sku", "quantity"))
        rows = self._named_rows(has_paths)
        if self._statuses:
            rows = self._open_rows(list(rows), knows_rest)
        for number, name, cells in rows:
            sku, quantity = pick(cells)
            if is_export and not trim(sku) and (is_blank(quantity) or not quantity_in(quantity, number)):
                self._remarks["left out", "no SKU and no quantity"].append(name)
                continue
            if has_paths and (product := _CODE_AND_NAME.fullmatch(trim(sku))):
                sku = product[1]
            sku, units = sku_in(sku, number), quantity_in(quantity, number)
            if not units:
                self._remarks["left out", f"{table.header_of('quantity')} is 0"].append(name)
            for at in self._gone:
                if units > 0 and (gone := shipped_in(cells[at], number)):
                    units -= gone
                    self._remarks["reduced" if units > 0 else "left out", f"by {table.header[at]}"].append(name)
            if units > 0:
                yield number, name, sku, units, cells
        for (what, why), names in self._remarks.items():
            orders = list(dict.fromkeys(names))
            whose = f"order{'s' * (len(orders) > 1)} " if self._owner == "order_id" else ""
            note(table.source, f"{counted(len(names), 'line')} {what} ({why}), of {whose}{listed(orders)}")

    def _named_rows(self, has_paths: bool) -> Iterator[NamedRow]:
        table = self._table
        rows = table.rows(also_used=[*self._gone, *(column.at for column in self._statuses)])
        name_in, first_rows = table.ids(self._owner), self.first_rows
        at, name, blanks, repeats, continued = table.positions.get(self._owner, -1), "", [], False, 0
        for number, cells in rows:
            if trim(cells[at]) or not name or self._has_own_date(cells, first_rows[name][1]):
                name = name_in(cells[at], number)
                repeats |= first_rows.setdefault(name, (number, cells))[0] != number
            else:
                continued += 1
                if not (has_paths or _leaves_out_more(cells, first_rows[name][1], at)):
                    blanks.append(number)
            yield number, name, cells
        # With nothing else to go by, an empty id is a slip unless the file writes each id once only.
        if blanks and (repeats or continued == 1):
            name_in("", blanks[0])
        if continued:
            note(table.source, f"{counted(continued, 'row')} with no {self._owner} joined to the one above")

    def _has_own_date(self, cells: Sequence[str], first: Sequence[str]) -> bool:
        at = self._table.positions.get("placed_at", -1)
        return trim(cells[at]) not in ("", trim(first[at]))

    def _open_rows(self, rows: list[NamedRow], knows_rest: bool) -> Iterator[NamedRow]:
        owner = self._table.positions[self._owner]
        columns = [(column, self._is_of_order(column, rows), cache(column.meaning)) for column in self._statuses]
        by_line = any(column.of_order is False and column.words for column in self._statuses)
        for number, name, cells in rows:
            first = self.first_rows[name][1]
            said: dict[Meaning, tuple[StatusColumn, str]] = {}
            for column, of_order, meaning_of in columns:
                cell = cells[column.at]
                if not trim(cell) and (of_order or (column.of_order is None and not trim(cells[owner]))):
                    cell = first[column.at]
                said.setdefault(meaning_of(cell), (column, trim(cell)))
            self.cancelled[name] = self.cancelled.get(name, True) and Meaning.CANCELLED in said
            if closed := said.get(Meaning.CANCELLED) or said.get(Meaning.CLOSED):
                self._remarks["left out", _said(*closed)].append(name)
                continue
            for meaning in said.keys() & _KEPT.keys():
                column = said[meaning][0]
                if meaning != Meaning.PARTLY or not (knows_rest or (by_line and column.of_order is not False)):
                    self._remarks[_KEPT[meaning], _said(*said[meaning])].append(name)
            yield number, name, cells

    def _is_of_order(self, column: StatusColumn, rows: list[NamedRow]) -> bool:
        """Where the header does not tell: whether it is filled on each order's first row and on no other."""
        if column.of_order is not None:
            return column.of_order
        return all(bool(trim(cells[column.at])) == (self.first_rows[name][0] == row) for row, name, cells in rows)


def _said(column: StatusColumn, cell: str) -> str:
    is_date = column.is_mark and not (is_yes(cell) or is_no(cell))
    return f"{column.header} is filled in" if is_date else f"{column.header} is {shown(cell)}"


def _leaves_out_more(cells: Sequence[str], first: Sequence[str], owner: int) -> bool:
    return any(trim(above) and not trim(cell) for at, (cell, above) in enumerate(zip(cells, first)) if at != owner)


def _shipped(cell: str, decimal: str | None) -> int:
    """A yes or a date is all of the line. WooCommerce counts refunds below zero."""
    if is_blank(cell) or is_no(cell):
        return 0
    return (
        MAX_UNITS
        if is_yes(cell) or re.match(r"\d+[-/.]\d+[-/.]\d+$|.*\d:\d", cell)
        else abs(parse_whole(cell, decimal, -MAX_UNITS))
    )
