"""CSV that a spreadsheet opens without running anything, and that reads back to the same text."""

import csv
import re
from collections.abc import Iterable, Sequence
from typing import TextIO

# Apostrophes count too, so that an id which begins with the guard itself comes back unchanged.
_FORMULA = re.compile(r"'*\s*[=+\-@]")
_TEXT_AS_FORMULA = re.compile(r'="([^"]*)"')  # how some exports keep leading zeros


def write_csv(file: TextIO, header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """Pass numbers as numbers: text that begins with a minus sign is guarded."""
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(map(guard, header))
    writer.writerows([guard(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)


def guard(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) else text


def unguard(text: str) -> str:
    if quoted := _TEXT_AS_FORMULA.fullmatch(text):
        return quoted[1]
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
