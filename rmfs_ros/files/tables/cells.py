"""Ids and numbers in the cells of a table. A ValueError says what is wrong with a cell; the caller adds where."""

import re
import unicodedata
from decimal import Decimal

from rmfs_ros.files.tables.headers import header_key
from rmfs_ros.messages.limits import MAX_ID_LENGTH

MAX_NUMBER = 1_000_000_000

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?")
_EITHER_MARK = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_SPACED = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
_NO_VALUE = ("", "-", "na", "n/a", "nan", "nat", "none", "null", "00.00.0000", "00000000", "0000-00-00 00:00:00")
_YES = ("yes", "y", "true", "x", "ja", "wahr", "oui", "vrai", "si", "verdadero")
_NO = ("no", "n", "false", "0", "nein", "falsch", "non", "faux", "falso")
_PRIORITIES = {
    2: "urgent highest veryhigh critical rush asap immediate dringend eilig sofort sehrhoch urgente critique muyalta",
    1: "high express expedited important hoch wichtig haute haut elevee alta alto",
    0: "normal medium standard regular notspecified mittel normale moyenne moyen media estandar",
    -1: "low niedrig gering basse bas faible baja bajo",
    -2: "lowest verylow sehrniedrig muybaja",
}


class TypedNumber(str):
    """A number that its file marks as one, as JSON and xlsx do, so its point is surely a decimal point."""


def trim(cell: str) -> str:
    return cell.strip() if cell.isascii() else unicodedata.normalize("NFC", cell).translate(_INVISIBLE).strip()


def is_blank(cell: str) -> bool:
    """For optional columns; never for ids."""
    return trim(cell).lower() in _NO_VALUE


def is_yes(cell: str) -> bool:
    return header_key(cell) in _YES


def is_no(cell: str) -> bool:
    return header_key(cell) in _NO


def parse_id(cell: str) -> str:
    text = trim(cell)
    if not text:
        raise ValueError("is empty")
    if len(text) > MAX_ID_LENGTH:
        raise ValueError(f"is longer than the limit of {MAX_ID_LENGTH} characters")
    if _UNPRINTABLE.search(text):
        raise ValueError("holds a line break or another control character")
    return text


def parse_number(cell: str, decimal: str | None) -> Decimal | None:
    """None if this is no number. `decimal` settles `1,000` and `1.000`."""
    text = _SPACED.sub("", trim(cell)).replace("\u2212", "-")
    if not isinstance(cell, TypedNumber):
        if _EITHER_MARK.fullmatch(text):
            if decimal is None:
                raise ValueError(
                    "could have a decimal mark or a thousands mark; "
                    "say which with --decimal point or --decimal comma (setting input.decimal)"
                )
            point = "." if decimal == "point" else ","
        else:
            last = max(".,", key=text.rfind)
            point = last if text.count(last) == 1 else ".,".replace(last, "")
        thousands = ".,".replace(point, "")
        if re.fullmatch(rf"[-+]?\d{{1,3}}([{thousands}]\d{{2,3}})*[{thousands}]\d{{3}}([{point}]\d*)?", text):
            text = text.replace(thousands, "")
        text = text.replace(point, ".")
    return Decimal(text) if len(text) < 50 and _NUMBER.fullmatch(text) else None


def parse_whole(cell: str, decimal: str | None, least: int) -> int:
    if not trim(cell):
        raise ValueError("is empty")
    number = parse_number(cell, decimal)
    if number is None:
        raise ValueError("is not a number")
    if abs(number) > MAX_NUMBER:
        raise ValueError(f"is beyond the limit of {MAX_NUMBER:,}")
    if number < least:
        raise ValueError("is negative" if number < 0 else f"must be at least {least}")
    if number != number.to_integral_value():
        raise ValueError("is not a whole number")
    return int(number)


def parse_priority(cell: str, decimal: str | None) -> int:
    """A number or a word. In `1 - High` the word counts, as such numbers run either way."""
    word = header_key(cell).strip("0123456789").removesuffix("priority")
    if is_yes(cell) or is_no(cell):
        return int(is_yes(cell))
    for priority, words in _PRIORITIES.items():
        if word in words.split():
            return priority
    if parse_number(cell, decimal) is None:
        raise ValueError("is not a number, nor a word such as urgent, high, normal or low")
    return parse_whole(cell, decimal, -MAX_NUMBER)
