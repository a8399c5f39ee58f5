"""Settings that say what a file of orders or inventory leaves open."""

from typing import Literal

from pydantic import Field

from rmfs_ros.settings.section import Section

Column = Literal["order_id", "delivery_id", "pod_id", "sku", "quantity", "placed_at", "due_at", "priority"]
DateOrder = Literal["dmy", "mdy", "ymd"]
DecimalMark = Literal["point", "comma"]


class InputSettings(Section):
    encoding: str | None = Field(None, description="Code page of files that are not Unicode; unset: cp1252.")
    date_order: DateOrder | None = Field(None, description="How to read a date such as 01/02/2024.")
    decimal: DecimalMark | None = Field(None, description="The decimal mark in a number such as 1,000.")
    sheet: str | None = Field(None, description="The sheet to read in a workbook where several would fit.")
    columns: dict[Column, str] = Field({}, description="Your header for a column, as in `{sku: Part Code}`.")
