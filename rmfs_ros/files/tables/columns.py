"""Which column of a table is which, whatever its header is called."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from rmfs_ros.files.tables.headers import (
    CLOCK_TIME,
    NET_QUANTITY,
    OPEN_QUANTITY,
    field_of_line,
    header_key,
    ranked_names,
)
from rmfs_ros.files.text import shown
from rmfs_ros.settings.input import Column

Candidates = dict[Column, list[int]]

_OF_A_LINE = ("sku", "quantity", "shipped")
_TIME_OF: dict[Column, Column] = {"placed_at": "placed_time", "due_at": "due_time"}


@dataclass(frozen=True)
class Columns:
    """`helping` columns are read to work out the others, and are never written."""

    required: tuple[Column, ...]
    optional: tuple[Column, ...] = ()
    helping: tuple[Column, ...] = ()

    @property
    def all(self) -> tuple[Column, ...]:
        return self.required + self.optional + self.helping

    def candidates(
        self, header: Sequence[str], own_names: Mapping[Column, str], ruled_out: Collection[int] = ()
    ) -> Candidates:
        """For each column that `header` has, the positions that fit it best."""
        named = {column: _named(header, own_names[column]) for column in self.all if column in own_names}
        found = {column: positions for column, positions in named.items() if positions}
        taken = {*ruled_out, *(positions[0] for positions in found.values())}
        keys = ["" if at in taken else header_key(cell) for at, cell in enumerate(header)]
        line_keys = [key and header_key(field_of_line(cell) or cell) for key, cell in zip(keys, header, strict=True)]
        for column in (column for column in self.all if column not in own_names):
            ranks = ranked_names(column, keys)
            if column == "quantity" and "shipped" in self.all:
                ranks = (OPEN_QUANTITY, NET_QUANTITY, *ranks)
            if best := _best(line_keys if column in _OF_A_LINE else keys, ranks):
                found[column] = best
        self._pair_dates_and_times(found, keys, own_names)
        return found

    def _pair_dates_and_times(self, found: Candidates, keys: list[str], own_names: Mapping[Column, str]) -> None:
        """A column such as `Order Time` is the whole time, unless another holds its date."""
        clocks = _best(keys, [CLOCK_TIME])
        pairs = [(date, time) for date, time in _TIME_OF.items() if time in self.all and date in found]
        for date, time in (pair for pair in pairs if own_names.keys().isdisjoint(pair)):
            others = ["" if at in found.get(time, ()) else key for at, key in enumerate(keys)]
            if dates := [at for at in _best(others, ranked_names(date, keys)) if at not in clocks]:
                found[date] = dates
            elif found.get(time) == found[date]:
                del found[time]
        clocks = [at for at in clocks if at not in found.get("placed_at", ())]
        for date, time in (pair for pair in pairs if pair[1] not in found and pair[1] not in own_names):
            after = found[date][0] + 1
            # A lone `Time` may be the order's wherever it stands.
            if own := [after] if after in clocks else clocks if date == "placed_at" else []:
                found[time] = own

    def question(self, header: Sequence[str], found: Candidates, own_names: Mapping[Column, str]) -> str:
        """What the user has to settle before the table can be read; empty if nothing."""
        for column in self.all:
            if column not in found and (column in self.required or own_names.get(column)):
                seen = ", ".join(shown(cell) for cell in header[:20] if cell.strip())
                return f"no column {own_names.get(column) or column!r} among {seen}. {how_to_choose(column)}"
            if len(found.get(column, ())) > 1:
                rivals = " and ".join(shown(header[at]) for at in found[column])
                return f"{rivals} could each be {column}. {how_to_choose(column)}"
        if (clock := found.get("placed_time")) and clock == found.get("due_time"):
            return f"{shown(header[clock[0]])} could be placed_time or due_time. {how_to_choose('placed_time')}"
        return ""


def how_to_choose(column: Column) -> str:
    return f"Say which column is {column} with --columns '{column}=HEADER' (setting input.columns)"


def _named(header: Sequence[str], name: str) -> list[int]:
    exact = [at for at, cell in enumerate(header) if name and cell.strip() == name.strip()]
    return exact or [at for at, cell in enumerate(header) if name and header_key(cell) == header_key(name)]


def _best(keys: Sequence[str], ranks: Sequence[str]) -> list[int]:
    fits = ([at for at, key in enumerate(keys) if key and f" {key} " in f" {rank} "] for rank in ranks)
    return next(filter(None, fits), [])
