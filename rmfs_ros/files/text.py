"""Finding a file and turning its bytes into text, in one place for every reader."""

import codecs
import re
from pathlib import Path

from rmfs_ros.bundled import bundled_path
from rmfs_ros.errors import InputError
from rmfs_ros.files.notes import note

MEGABYTE = 1_000_000
MAX_DEPTH = 32  # of nesting, in any format
# UTF-32 comes first, as its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def find_file(name: str | Path, folder: str) -> Path:
    """The local file, or else the one bundled in `folder` if it is asked for as such."""
    return bundled_for(name, folder) or Path(name).expanduser()


def bundled_for(name: str | Path, folder: str) -> Path | None:
    """`paper` and `maps/paper.yaml` ask for a bundled file, unless there is a local one. `paper.yaml` never does."""
    path = Path(name).expanduser()
    if (path.exists() and not path.is_dir()) or path.parent not in (Path(), Path(folder)):
        return None
    names = [f"{path.name}.yaml", *([path.name] if path.parent == Path(folder) else [])]
    return next((file for each in names if (file := bundled_path(f"{folder}/{each}")).is_file()), None)


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = b"" if path.stat().st_size > limit else file.read(limit + 1)
        if max(len(data), path.stat().st_size) > limit:
            raise InputError(f"{path}: the file is larger than the limit of {limit // MEGABYTE} MB")
    except OSError as error:
        namesakes = [name for name in (f"maps/{path.name}", f"config/{path.name}") if bundled_path(name).is_file()]
        hint = f". The bundled one is {' or '.join(namesakes)}" if namesakes and path.suffix == ".yaml" else ""
        raise InputError(f"{path}: cannot be read: {error.strerror or error}{hint}") from None
    return data


def decode(data: bytes, source: str, code_page: str | None = None) -> str:
    """Text with \\n line ends. What is not Unicode is read in `code_page`, or with a warning as Windows-1252."""
    encoding = _unicode_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeError as error:
        if encoding:
            raise InputError(f"{source}: begins as {encoding.upper()} but is damaged or cut off: {error}") from None
        text = _decode_code_page(data, source, code_page)
    if "\0" in text:
        raise InputError(f"{source}: this is not a text file")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def shown(value: object) -> str:
    """A value as an error message quotes it."""
    text = str(value)
    return repr(text if len(text) <= 60 else f"{text[:57]}...")


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def _unicode_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:200]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if 2 * high_bytes.count(0) > len(high_bytes):
            return encoding
    return None


def _not_western(data: bytes) -> int | None:
    """The first line that is not UTF-8, if the file is damaged UTF-8 or in a script such as Cyrillic or Chinese."""
    text = data.decode("utf-8", "replace")
    damaged = text.count("\ufffd")
    intact = len(text) - len(text.encode("ascii", "ignore")) - damaged
    if intact >= damaged or re.search(rb"[\xa1-\xff]{5}", data):
        return text.count("\n", 0, text.index("\ufffd")) + 1
    return None


def _decode_code_page(data: bytes, source: str, code_page: str | None) -> str:
    if b"\0" in data:
        raise InputError(f"{source}: this is not a text file")
    advice = "name its code page with --encoding (setting input.encoding), or save it as UTF-8"
    if code_page is None and (line := _not_western(data)):
        raise InputError(f"{source}, line {line}: is not UTF-8, and the file does not look like Windows-1252; {advice}")
    try:
        text = data.decode(code_page or "cp1252")
    except LookupError:
        raise InputError(f"{source}: {shown(code_page)} is not an encoding; try cp1250, cp1251 or cp932") from None
    except UnicodeError:
        raise InputError(f"{source}: is neither UTF-8 nor {code_page or 'Windows-1252'}; {advice}") from None
    if code_page is None:
        sample = next(line for line in text.split("\n") if not line.isascii()).strip()
        note(source, f"not UTF-8, so read as Windows-1252: {shown(sample)}. If that is wrong, {advice}.")
    return text
