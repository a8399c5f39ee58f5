import io
from datetime import UTC, datetime

import openpyxl
import pytest

from rmfs_ros.errors import InputError
from rmfs_ros.files.tables import times
from rmfs_ros.files.tables.orders import read_deliveries, read_order_file

HOUR = 3600


def table(header, *rows):
    return f"order_id;sku;quantity;{header}\n" + "".join(f"{n};a;1;{row}\n" for n, row in enumerate(rows))


def hours(orders):
    return [(order.placed_at / HOUR, order.due_at / HOUR) for order in orders]


@pytest.mark.parametrize(
    "header",
    ["Date;Time;Due Date;Time", "Order Date;Order Time;Due Date;Due Time", "Datum;Uhrzeit;Lieferdatum;Uhrzeit"],
)
def test_dates_and_times_in_columns_of_their_own_are_joined(read, header):
    text = table(header, "2025-05-06;08:00;2025-05-06;12:00", "2025-05-06 00:00;3:30 PM;2025-05-07;090000")
    assert hours(read(text)) == [(0, 4), (7.5, 25)]


def test_a_time_column_alone_is_the_whole_time(read):
    assert hours(read(table("Order Time;Due Time", "08:00;09:00", "08:30;11:00"))) == [(0, 1), (0.5, 3)]


def test_a_due_date_without_a_time_is_the_end_of_that_day(read):
    book = openpyxl.Workbook()
    book.active.append(["order_id", "sku", "quantity", "placed_at", "due_at"])
    book.active.append([1, "a", 1, datetime(2025, 5, 6, 14), datetime(2025, 5, 6).date()])
    book.save(data := io.BytesIO())
    spellings = [table("placed_at;due_at", f"2025-05-06 14:00;{due}") for due in ("2025-05-06", "6 May 2025", "6.5.25")]
    assert {read(content)[0].due_at for content in (*spellings, data.getvalue())} == {10 * HOUR - 1}
    assert read(table("placed_at;due_at", "2025-05-06 14:00;2025-05-07 00:00"))[0].due_at == 10 * HOUR


def test_dates_without_a_zone_are_the_warehouses_with_its_daylight_saving(read):
    text = table("placed_at", "2025-03-29 12:00", "2025-03-30 12:00", "2025-03-30T12:00Z", "2025-03-30 15:00 CEST")
    assert [order.placed_at / HOUR for order in read(text, time_zone="Europe/Berlin")] == [0, 23, 25, 26]
    with pytest.raises(InputError, match="row 5"):
        read(text, time_zone="Asia/Tokyo")


def test_a_spreadsheets_day_numbers_are_asked_about(read):
    text = table("placed_at;due_at", "45783.25;45783.5", "45783.5;45784")
    with pytest.raises(InputError, match="--time-numbers seconds or --time-numbers days"):
        read(text)
    orders, clock, _ = read(text, read_order_file, time_numbers="days")
    assert clock.start == datetime(2025, 5, 6, 6, tzinfo=UTC).timestamp()
    assert [order.due_at for order in orders] == [6 * HOUR, 42 * HOUR - 1]
    assert read(text, time_numbers="seconds")[1].placed_at == 0.25
    assert read(table("placed_at", 40000, 50000))[1].placed_at == 10000


def test_one_days_date_in_two_readings_is_the_one_near_today_or_stays_in_doubt(read, monkeypatch, caplog):
    text = table("placed_at", "05/06/2025 08:00")
    assert "--date-order" in read(text, read_order_file).clock.doubt
    may_6 = datetime(2025, 5, 6, 8, tzinfo=UTC).timestamp()
    monkeypatch.setattr(times.time, "time", lambda: may_6 + 86400)
    clock = read(text, read_order_file).clock
    assert (clock.start, clock.doubt) == (may_6, "")
    assert "read as mdy" in caplog.text


def test_a_time_that_could_be_either_dates_is_asked_about(read):
    text = table("Date;Due Date;Time", "2025-05-06;2025-05-06;12:00")
    with pytest.raises(InputError, match="'Time' could be placed_time or due_time"):
        read(text)
    assert hours(read(text, columns="due_time=Time")) == [(0, 12)]


def test_deliveries_are_on_the_orders_clock_and_a_doubtful_day_is_asked_about(read):
    def deliveries(day):
        text = f"delivery_id,sku,quantity,placed_at\nd,a,1,{day} 08:00\n"
        return read(text, lambda path, options: read_deliveries(path, options, clock)).orders

    clock = read(table("placed_at", "03/13/2024 08:00"), read_order_file).clock
    assert deliveries("03/14/2024")[0].placed_at == 24 * HOUR
    with pytest.raises(InputError, match="--date-order"):
        deliveries("04/03/2024")
