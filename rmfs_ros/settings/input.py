"""Settings that say what a file of orders or inventory leaves open."""

import re
from typing import Annotated, Literal
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, BeforeValidator, Field

from rmfs_ros.settings.section import Section

Column = Literal[
    "order_id",
    "delivery_id",
    "pod_id",
    "sku",
    "quantity",
    "shipped",
    "placed_at",
    "placed_time",
    "due_at",
    "due_time",
    "priority",
    "status",
    "bin",
    "name",
    "barcode",
    "image",
]
DateOrder = Literal["dmy", "mdy", "ymd"]
DecimalMark = Literal["point", "comma"]
TimeNumbers = Literal["seconds", "days"]
Rows = Literal["open", "all"]


def is_time_zone(name: str) -> bool:
    try:
        return bool(ZoneInfo(name))
    except (KeyError, ValueError, OSError):
        return False


def _time_zone(name: str) -> str:
    if not is_time_zone(name):
        raise ValueError("is no time zone; give one such as Europe/Berlin, America/New_York or UTC")
    return name


def _pairs(value: object) -> object:
    """The command line's `sku=Item #,due_at=` as a mapping."""
    if not isinstance(value, str):
        return value
    pairs = [part.partition("=") for part in re.split(r",(?=\s*\w+\s*=)", value)]
    if not all(equals for _, equals, _ in pairs):
        raise ValueError("must read like sku=Part Code,quantity=Open")
    return {column.strip(): header.strip() for column, _, header in pairs}


class InputSettings(Section):
    encoding: str | None = Field(None, description="Code page of files that are not Unicode; unset: cp1252.")
    date_order: DateOrder | None = Field(None, description="How to read a date such as 01/02/2024.")
    decimal: DecimalMark | None = Field(None, description="The decimal mark in a number such as 1,000.")
    time_numbers: TimeNumbers | None = Field(
        None, description="Whether a time such as 45352.5 counts seconds, or a spreadsheet's days."
    )
    time_zone: Annotated[str, AfterValidator(_time_zone)] | None = Field(
        None, description="The warehouse's time zone, such as Europe/Berlin; unset: the state's, or else the machine's."
    )
    sheet: str | None = Field(None, description="The sheet to read in a workbook where several would fit.")
    columns: Annotated[dict[Column, str], BeforeValidator(_pairs)] = Field(
        {}, description="Your headers for columns, as in `sku=Part Code,due_at=`. An empty one: no such column."
    )
    rows: Rows = Field("open", description="Which rows of an export to take: `open` work, or `all`, to replay history.")
    statuses: dict[str, Literal["open", "closed"]] = Field(
        {}, description="What your own status words mean, as in `{Backorder: closed}`."
    )
