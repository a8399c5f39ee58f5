import io
import json
import math
import random
import zipfile
from datetime import datetime

import openpyxl
import pytest

from rmfs_ros.errors import InputError
from rmfs_ros.files.tables import formats as table_formats
from rmfs_ros.files.tables import table
from rmfs_ros.files.tables.orders import read_inventory, write_inventory, write_orders
from rmfs_ros.warehouse.orders import Order, OrderLine

CLEAN = "order_id,sku,quantity\n007,Café,2\nNA,1E5,1\n007,no,3\n"
ORDERS = (Order("007", (OrderLine("Café", 2), OrderLine("no", 3))), Order("NA", (OrderLine("1E5", 1),)))


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def saved(book):
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def timed(*times):
    return "order_id;sku;quantity;placed_at\n" + "".join(f"o{n};a;1;{time}\n" for n, time in enumerate(times))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends_give_the_same_orders(read, encoding, line_end):
    assert read(CLEAN.replace("\n", line_end).encode(encoding)) == ORDERS


def test_a_guessed_code_page_is_reported_and_can_be_named(read, caplog):
    data = "order_id,sku,quantity\n1,чай,1\n".encode("cp1251")
    read(data)
    assert "--encoding" in caplog.text
    assert read(data, encoding="cp1251")[0].lines[0].sku == "чай"


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace(",", "\t"),
        "sep=;\n" + CLEAN.replace(",", ";").replace(";2", ";2,00"),
        'Orders, "week" 3\n\n,,\n' + CLEAN.replace("\nNA", "\n , ,\n\nNA") + "\n\n",
        CLEAN.replace("order_id,sku,quantity", "Order No.,ITEM,Qty (pcs)"),
        CLEAN.replace(",", " , ").replace("Café", '"Cafe\u0301"').replace("NA", "\xa0NA"),
        CLEAN.replace("\nNA", "\norder_id,sku,quantity\nNA").replace("007", '="007"'),
        "Qty,Item,Item No,Order #,Note\n2,Coffee,Café,007\n1,,1E5,NA,x\n3,,no,007,\n",
        '[{"order_id": "007", "lines": [{"sku": "Café", "quantity": 2.000}, {"sku": "no", "quantity": "3"}]},'
        '{"order_id": "NA", "lines": [{"sku": 1E5, "quantity": 1}]}]',
        "\n".join(json.dumps({"Order": o.order_id, "SKU": s, "Qty": q}) for o in ORDERS for s, q in o.lines),
        json.dumps({"orders": [{"id": o.order_id, "items": [line._asdict() for line in o.lines]} for o in ORDERS]}),
    ],
)
def test_other_shapes_give_the_same_orders(read, text):
    assert read(text) == ORDERS


def test_a_workbook_is_read_as_it_is_shown(read):
    rows = [["Report"], [], ["Order No", "Item", "Qty"], [7, "Café", 2.0], ["NA", "1E5", 1], ["007", "no", "3"]]
    book = workbook(notes=[["hello"]], march=rows)
    book["march"]["A4"].number_format = "000"
    assert read(saved(book)) == ORDERS


def test_workbook_dates_and_the_choice_of_sheet(read):
    header = ["order_id", "sku", "quantity", "placed_at"]
    dated = [header, [1, "a", 1, datetime(2024, 2, 1)], [2, "a", 1, datetime(2024, 2, 2, 0, 1)]]
    data = saved(workbook(a=[header], b=dated))
    with pytest.raises(InputError, match=r"sheets a and b all fit.*input\.sheet"):
        read(data)
    assert [order.placed_at for order in read(data, sheet="b")] == [0, 86460]


def test_own_headers_can_be_named(read):
    assert read(CLEAN.replace("sku", "Teil"), columns={"sku": "teil"}) == ORDERS


def test_a_misspelt_optional_column_is_pointed_out(read, caplog):
    read("order_id,sku,quantity,priorty\n1,a,1,5\n")
    assert "did you mean priority?" in caplog.text


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("1,a,-2", "quantity '-2' is negative"),
        ("1,a,0", "quantity '0' must be at least 1"),
        ("1,a,1.5", "quantity '1.5' is not a whole number"),
        ("1,a,", "quantity is empty"),
        ("1,a", "quantity is empty"),
        ("1,a,nan", "quantity 'nan' is not a number"),
        ("1,a,1e99", "quantity '1e99' is beyond the limit"),
        ('1,a,"1,000"', "quantity '1,000' could have a decimal mark or a thousands mark.*--decimal"),
        (",a,1", "order_id is empty"),
        ("End of report", "'End of report' stands alone"),
        ("1,a,1,5", "has 4 cells"),
        ('1,"a,1\n2,b,1', "sku .* opens a quote that is not closed"),
        ('"1,a,1\n2,b', "order_id .* opens a quote"),
        ('1,a,1,"x\n2,b,1', "a quote is not closed"),
        ('1,"a\nb",1', "sku .* holds a line break"),
    ],
)
def test_a_bad_row_is_named(read, row, cause):
    with pytest.raises(InputError, match=f"table, row 5: {cause}"):
        read(f"{CLEAN}{row}\n")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        (CLEAN.encode() + b"8,\xe9,1", "line 5: is not UTF-8"),
        ("order_id,sku,quantity\n1,молоко,1".encode("cp1251"), "line 2: is not UTF-8.*--encoding"),
        ("order_id;thing;quantity\n", "no column 'sku' among 'order_id', 'thing', 'quantity'"),
        ("order_id,item,product,quantity\n", "'item' and 'product' could each be sku"),
        (b"\x89PNG\0\0\0\rIHDR", "not a text file"),
        (b"PK\x03\x04 cut off", "cannot be read as an xlsx workbook"),
        ('[{"order_id": 1,\n}]', "line 2: not valid JSON"),
        ('[{"sku": 1, "sku": 2}]', "key 'sku' twice"),
        ("[" * 100_000, "limit of 32 levels"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_a_bad_file_is_explained(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_limits_on_size(read, monkeypatch):
    monkeypatch.setattr(table, "MAX_ROWS", 2)
    with pytest.raises(InputError, match="limit of 2 rows"):
        read(CLEAN)
    monkeypatch.setattr(table_formats, "MAX_UNPACKED_BYTES", 1000)
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", " " * 2000)
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        read(data.getvalue())
    monkeypatch.setattr(table_formats, "MAX_BYTES", 10)
    with pytest.raises(InputError, match="larger than the limit"):
        read(CLEAN)


@pytest.mark.parametrize(
    ("cell", "decimal", "quantity"),
    [("1 200", None, 1200), ("1.200,00", None, 1200), ("1,200", "point", 1200), ("1,000", "comma", 1)],
)
def test_thousands(read, cell, decimal, quantity):
    assert read(f"order_id;sku;quantity\n1;a;{cell}\n", decimal=decimal)[0].lines[0].quantity == quantity


@pytest.mark.parametrize(
    "times",
    [
        ("2024-03-12T13:00", "2024-03-13 13:01:00"),
        ("12/03/2024 13:00", "13/03/2024 13:01"),
        ("3/12/24 1:00 PM", "3/13/24 1:01 PM"),
        ("01.03.2024 13:00", "02.03.2024 13:01"),
        ("12 March 2024 13:00", "Mar 13, 2024 1:01pm"),
        ("2024/03/01", "2024/03/02 00:01"),
        ("202403011300", "202403021301"),
        ("2024-03-12T13:00Z", "2024-03-13 14:01 GMT+1"),
        ("10,5", "86470,5"),
    ],
)
def test_times_count_from_the_earliest_however_spelt(read, times):
    assert [order.placed_at for order in read(timed(*reversed(times)))] == [86460, 0]


def test_day_or_month_first_is_asked_for_when_it_matters(read):
    text = timed("01/02/2024", "02/02/2024")
    with pytest.raises(InputError, match=r"row 2: placed_at '01/02/2024'.*--date-order dmy or --date-order mdy"):
        read(text)
    assert [read(text, date_order=order)[1].placed_at / 86400 for order in ("dmy", "mdy")] == [1, 31]
    assert read(timed("01/02/2024 08:00", "01/02/2024 08:01"))[1].placed_at == 60


@pytest.mark.parametrize(
    "times",
    [
        ("2024-03-01", "60"),
        ("2024-03-01", "10:00"),
        ("13/01/2024", "01/13/2024"),
        ("2024-03-01", "2024-13-01"),
        ("2024-03-01", "March 5"),
        ("1", "1700000000000"),
    ],
)
def test_times_that_do_not_go_together_name_their_row(read, times):
    with pytest.raises(InputError, match="row 3: placed_at"):
        read(timed(*times))


def test_due_times_share_the_clock_and_rows_of_an_order_merge(read):
    orders = read("order_id,sku,quantity,placed_at,due_at,priority\nA,a,1,110,400,\nA,a,2,100,,3\nB,b,1,130,,\n")
    assert [order[2:] for order in orders] == [(0, 300, 3), (30, math.inf, 0)]
    assert orders[0].lines == (("a", 1), ("a", 2))


def test_inventory_adds_up_keeps_empty_pods_and_reads_back(read):
    inventory = read("Pod;Item;On hand\n007;a;2\n007;a;3\n007;b;0\np2;;\n", read_inventory)
    assert inventory == {"007": {"a": 5, "b": 0}, "p2": {}}
    text = io.StringIO()
    write_inventory(text, inventory)
    assert read(text.getvalue(), read_inventory) == inventory


def test_written_orders_read_back_the_same(read):
    rng = random.Random(0)
    ids = dict.fromkeys("".join(rng.choices("=+-@'\",; a1é", k=rng.randint(1, 5))).strip() or "x" for _ in range(3000))
    orders = tuple(Order(name, (OrderLine(name, 1),), n / 8, n + 0.5, -n) for n, name in enumerate(ids))
    text = io.StringIO()
    write_orders(text, orders)
    assert read(text.getvalue()) == orders
