"""Shops' and ERP systems' layouts, with made-up data."""

import pytest

from rmfs_ros.errors import InputError
from rmfs_ros.files.tables.orders import read_inventory, read_order_file

SHOPIFY = """Name,Financial Status,Fulfillment Status,Created at,Lineitem quantity,Lineitem name,Lineitem sku,\
Lineitem requires shipping,Lineitem fulfillment status,Notes,Cancelled at,Id
#1,paid,unfulfilled,2025-05-06 09:00:00 +0200,2,Rye,rye,true,pending,"Ring twice,
then wait",,901
#1,,,2025-05-06 09:00:00 +0200,1,Oat,oat,true,pending,,,
#1,,,2025-05-06 09:00:00 +0200,1,Gift card,,false,pending,,,
#2,paid,unfulfilled,2025-05-06 09:10:00 +0200,1,Rye,rye,true,pending,,2025-05-06 09:30:00 +0200,902
#2,,,2025-05-06 09:10:00 +0200,4,Oat,oat,true,pending,,,
#3,paid,partial,2025-05-06 10:00:00 +0200,1,Rye,rye,true,fulfilled,,,903
#3,,,2025-05-06 10:00:00 +0200,3,Oat,oat,true,pending,,,
#4,paid,fulfilled,2025-05-06 11:00:00 +0200,1,Rye,rye,true,fulfilled,,,904
"""
WOOCOMMERCE = """"Order Number","Order Status","Order Date",SKU,"Item #","Item Name",Quantity,"Quantity (- Refund)"
1,Processing,"2025-05-06 09:00",rye,1,Rye,3,2
1,Processing,"2025-05-06 09:00",oat,2,Oat,1,1
1,Processing,"2025-05-06 09:00",nut,3,Nut,1,0
2,Cancelled,"2025-05-06 09:10",rye,1,Rye,1,1
3,Processing,"2025-05-06 10:00",oat,1,Oat,3,3
4,"On hold","2025-05-06 11:00",oat,1,Oat,1,1
5,wc-pending,"2025-05-06 11:00",oat,1,Oat,1,1
"""
AMAZON_UNSHIPPED = """order-id|purchase-date|sku|product-name|quantity-purchased|quantity-shipped|quantity-to-ship
1|2025-05-06T07:00:00+00:00|rye|"Dark" rye|5|3|2
1|2025-05-06T07:00:00+00:00|oat|"Oat|1|0|1
3|2025-05-06T08:00:00+00:00|oat|Oat cake 6"|3|0|3
4|2025-05-06T09:00:00+00:00|oat|Oat|1|1|0
""".replace("|", "\t")
AMAZON_ALL = """amazon-order-id|purchase-date|order-status|fulfillment-channel|sku|item-status|quantity
1|2025-05-06T07:00:00Z|Unshipped|Merchant|rye|Unshipped|2
1|2025-05-06T07:00:00Z|Unshipped|Merchant|oat|Unshipped|1
2|2025-05-06T07:10:00Z|Cancelled|Merchant|rye||0
3|2025-05-06T08:00:00Z|Unshipped|Merchant|oat|Unshipped|3
4|2025-05-06T09:00:00Z|Pending|Merchant|oat|Unshipped|1
5|2025-05-06T09:00:00Z|Unshipped|Amazon|oat|Unshipped|1
""".replace("|", "\t")
ODOO = """Order Reference,Order Date,Status,Order Lines/Product,Order Lines/Quantity,Order Lines/Delivery Quantity
1,2025-05-06 09:00:00,Sales Order,,0.0,0.0
,,,[rye] Rye,5.0,3.0
,,,[oat] Oat,1.0,0.0
2,2025-05-06 09:10:00,Cancelled,[rye] Rye,1.0,0.0
,,,[oat] Oat,1.0,0.0
3,2025-05-06 10:00:00,Sales Order,[oat] Oat,3.0,0.0
4,2025-05-06 11:00:00,Quotation,[oat] Oat,1.0,0.0
"""
SAP = """Verkaufsbeleg;Position;Material;Auftragsmenge;Angelegt am;Uhrzeit;Absagegrund;Gesamtstatus
1;10;nut;1,000;06.05.2025;09:00:00;Zu teuer;A
1;20;rye;2,000;06.05.2025;09:00:00;;A
1;30;oat;1,000;06.05.2025;09:00:00;;A
3;10;oat;3,000;06.05.2025;10:00:00;;A
4;10;oat;1,000;06.05.2025;11:00:00;;C
;;;8,000;;;;
"""
SAP_LIST = """List of Sales Orders
------------------------------------------------------------------
|Sales Document|Item|Material|Order Quantity|Created On|Time  |
|----------------------------------------------------------------|
|1             |  10|rye     |            2 |20250506  |090000|
|1             |  20|oat     |            1 |20250506  |090000|
|3             |  10|oat     |            3 |20250506  |100000|
|*             |    |        |            6 |          |      |
"""
FRENCH = """N° de commande;Date;Heure;Code article;Qté;Statut
1;6 mai 2025;9h00;rye;2;En cours
1;6 mai 2025;9h00;oat;1;En cours
2;6 mai 2025;9h10;oat;1;Annulée
3;6 mai 2025;10h00;oat;3;À préparer
Total général;;;;7;
"""
SPANISH = """Nº de pedido;Fecha del pedido;Referencia;Cantidad;Estado
1;6 de mayo de 2025 09:00;rye;2;Pendiente
1;6 de mayo de 2025 09:00;oat;1;Pendiente
1;;Subtotal;3;
3;6 de mayo de 2025 10:00;oat;3;Pendiente
4;6 de mayo de 2025 11:00;oat;3;Enviado
"""
NINE_IN_BERLIN = 1746514800


def lines(orders):
    return {order.order_id: dict(order.lines) for order in orders}


@pytest.mark.parametrize(
    "name", ["SHOPIFY", "WOOCOMMERCE", "AMAZON_UNSHIPPED", "AMAZON_ALL", "ODOO", "SAP", "SAP_LIST", "FRENCH", "SPANISH"]
)
def test_an_export_gives_the_work_that_is_open(read, name, caplog):
    orders, clock, _ = read(globals()[name], read_order_file, time_zone="Europe/Berlin", decimal="comma")
    assert [(order.order_id.lstrip("#"), dict(order.lines), order.placed_at) for order in orders] == [
        ("1", {"rye": 2, "oat": 1}, 0),
        ("3", {"oat": 3}, 3600),
    ]
    assert (clock.kind, clock.start) == ("dates", NINE_IN_BERLIN)
    assert "took " in caplog.text
    assert "left out" in caplog.text
    assert "taken " not in caplog.text


def test_the_notes_name_the_orders_and_only_cancelled_ones_count_as_such(read, caplog):
    assert read(SHOPIFY, read_order_file).left_out == {"#2": True, "#4": False}
    assert "2 lines left out (Cancelled at is filled in), of order #2" in caplog.text
    assert "order_id from 'Name'" in caplog.text
    assert read(SAP, read_order_file, decimal="comma").left_out == {"4": False}


def test_history_is_read_whole_on_request_and_so_is_our_own_export(read):
    assert list(lines(read(FRENCH, rows="all"))) == ["1", "2", "3"]
    assert read("order_id,sku,quantity,picked,status,placed_at,due_at,priority\n1,a,2,2,completed,0,,0\n")


@pytest.mark.parametrize(
    ("header", "cell", "remark"),
    [
        ("Status", "Waiting for ink", "not known here"),
        ("Delivery Status", "Partially Delivered", "taken whole"),
        ("Financial Status", "pending", "not paid"),
    ],
)
def test_a_line_in_doubt_is_taken_and_pointed_out(read, caplog, header, cell, remark):
    text = f"order_id,sku,quantity,{header}\n1,a,1,{cell}\n"
    assert lines(read(text)) == {"1": {"a": 1}}
    assert remark in caplog.text
    assert read(text, statuses={cell.upper(): "closed"}) == ()


def test_a_state_of_an_address_is_no_status_and_a_status_column_can_be_named(read, caplog):
    text = "order_id,sku,quantity,State,Stage\n1,a,1,CA,new\n2,a,1,NY,shipped\n"
    assert (len(read(text)), caplog.text) == (2, "")
    assert list(lines(read(text, columns="status=Stage"))) == ["1"]


def test_an_empty_status_follows_the_first_row_only_where_the_column_is_the_orders(read):
    head = "order_id,sku,quantity,Status\n1,a,1,shipped\n1,b,1,\n"
    assert lines(read(head + "2,a,1,open\n")) == {"2": {"a": 1}}
    assert lines(read(head + "2,a,1,\n")) == {"1": {"b": 1}, "2": {"a": 1}}


def test_a_row_without_an_id_goes_on_from_above_only_where_the_file_shows_that(read):
    assert lines(read("Order,SKU,Qty,Customer\n1,a,1,Ann\n,b,2,\n")) == {"1": {"a": 1, "b": 2}}
    assert lines(read("Order,SKU,Qty\n1,a,1\n,b,2\n2,a,1\n,c,1\n")) == {"1": {"a": 1, "b": 2}, "2": {"a": 1, "c": 1}}
    for rest in ("Customer\n1,a,1,Ann\n,b,2,Bo\n", "Date,Note\n1,a,1,2025-05-06,x\n,b,2,2025-05-07,\n"):
        with pytest.raises(InputError, match="row 3: order_id is empty"):
            read("Order,SKU,Qty," + rest)


@pytest.mark.parametrize("total", ["Total,,5", ",Summe,5", ",,5", "Grand total:,,", "2 Total,,3", "TOTAL"])
def test_totals_are_no_orders_and_no_pods(read, total):
    rows = f"1,a,2\n2,Total,3\n{total}\n"
    assert lines(read("order_id,sku,quantity\n" + rows)) == {"1": {"a": 2}, "2": {"Total": 3}}
    assert read("pod_id,sku,quantity\n" + rows, read_inventory) == {"1": {"a": 2}, "2": {"Total": 3}}


def test_a_row_that_does_not_add_up_is_no_total(read):
    with pytest.raises(InputError, match="row 3"):
        read("order_id,sku,quantity\n1,a,2\n,,7\n")


@pytest.mark.parametrize("delimiter", "\t,;")
def test_stray_quotes_swallow_no_rows(read, delimiter):
    text = 'order|sku|name|qty\n1|a|"Fine rye|2\n2|b|Oat|1\n3|c|Tin 9"|5\n4|d|"Two\nlines"|1\n'.replace("|", delimiter)
    assert lines(read(text)) == {"1": {"a": 2}, "2": {"b": 1}, "3": {"c": 5}, "4": {"d": 1}}


def test_line_numbers_are_not_taken_for_skus(read):
    text = "Order No,Item #,Item Name,Qty\n7,1,Rye,2\n7,2,Oat,1\n8,1,Oat,1\n"
    with pytest.raises(InputError, match=r"'Item #' holds line numbers.*--columns"):
        read(text)
    assert lines(read(text, columns="sku=Item Name"))["7"] == {"Rye": 2, "Oat": 1}
    assert lines(read(text, columns="sku=Item #"))["7"] == {"1": 2, "2": 1}
    assert lines(read("Order No,Item #,Qty\n7,12,2\n7,1,1\n8,5,1\n"))["7"] == {"12": 2, "1": 1}


@pytest.mark.parametrize("sku", ["4.01235E+12", "4,01235E+12", "4E+12"])
def test_a_barcode_that_a_spreadsheet_has_rounded_is_named(read, sku):
    with pytest.raises(InputError, match=r"row 2: sku .* a spreadsheet has rounded"):
        read(f"order_id;sku;quantity\n1;{sku};1\n")


def test_priorities_may_be_words(read):
    words = ["Urgent", "High", "2 - hoch", "", "Normal", "Baja", "7"]
    text = "order_id,sku,quantity,priority\n" + "".join(f"{n},a,1,{word}\n" for n, word in enumerate(words))
    assert [order.priority for order in read(text)] == [2, 1, 1, 0, 0, -1, 7]
    with pytest.raises(InputError, match="priority 'P1' is not a number, nor a word"):
        read(text + "9,a,1,P1\n")


def test_a_column_can_be_ruled_out(read):
    text = "order_id,sku,quantity,Delivery Date\n1,a,1,soon\n"
    with pytest.raises(InputError, match="due_at 'soon'"):
        read(text)
    assert lines(read(text, columns="due_at=")) == {"1": {"a": 1}}


def test_ids_that_a_spreadsheet_has_touched_are_pointed_out(read, caplog):
    assert lines(read("order_id,sku,quantity\n7.0,a,1\n8.0,a,1\n")).keys() == {"7.0", "8.0"}
    assert caplog.text.count("looks like a formatted number") == 1
    with pytest.raises(InputError, match="sku '#N/A' is a spreadsheet's error"):
        read("order_id,sku,quantity\n7,#N/A,1\n")


def test_shipped_cancelled_and_refunded_units_are_not_picked(read):
    text = "Order,SKU,Qty Ordered,Qty Shipped,Qty Canceled,Qty Refunded\n1,a,9,1,2,-3\n1,b,2,,2,\n"
    assert lines(read(text)) == {"1": {"a": 3}}


def test_a_status_may_be_a_phrase_but_no_word_of_it_is_passed_over(read):
    closed = ["Cancelled by customer", "Order cancelled", "Shipped - Delivered to Buyer"]
    others = ["Not cancelled", "Partially cancelled", "Shipped in part", "Cancel requested", "To be shipped"]
    text = "order_id,sku,quantity,status\n" + "".join(f"{status},a,1,{status}\n" for status in closed + others)
    assert list(lines(read(text))) == others


def test_odoos_import_compatible_export_reads_too(read):
    header = "name,state,order_line/product_id/default_code,order_line/product_uom_qty,order_line/qty_delivered\n"
    assert lines(read(header + "S1,sale,a,3,1\n,,b,1,0\nS2,draft,a,1,0\n")) == {"S1": {"a": 2, "b": 1}}
