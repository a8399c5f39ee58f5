from pathlib import Path

import matplotlib.image
import pytest

from rmfs_ros.bundled import bundled_path
from rmfs_ros.cli.main import main
from rmfs_ros.files.maps.loader import read_map


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def red_pixels(picture):
    pixels = matplotlib.image.imread(picture)
    return int(((pixels[..., 0] > 0.8) & (pixels[..., 1] < 0.2)).sum())


def test_orders_come_out_as_clean_csv(capsys):
    Path("o.csv").write_text("Order No;Item;Qty;Date\n007;=x;2,0;01/02/2024\n8;y;1;02/02/2024\n", encoding="utf-16")
    assert main(["check", "--orders", "o.csv"]) == 2
    assert "--date-order" in capsys.readouterr().err
    assert main(["check", "--orders", "o.csv", "--date-order", "dmy"]) == 0
    assert capsys.readouterr().out == "order_id,sku,quantity,placed_at\n007,'=x,2,0\n8,y,1,86400\n"


def test_inventory_comes_out_as_clean_csv(capsys):
    Path("i.json").write_text('[{"pod": 1, "stock": [{"sku": "a", "qty": 5}]}]')
    assert main(["check", "--inventory", "i.json"]) == 0
    assert capsys.readouterr().out == "pod_id,sku,quantity\n1,a,5\n"


def test_a_config_is_printed_whole_and_its_files_are_tried(capsys):
    Path("c.yaml").write_text("map: small\nseed: 4")
    assert main(["check", "--config", "c.yaml"]) == 0
    Path("all.yaml").write_text(printed := capsys.readouterr().out)
    assert "seed: 4\n" in printed
    assert main(["check", "--config", "all.yaml"]) == 0
    assert capsys.readouterr().out == printed
    Path("c.yaml").write_text("orders: gone.csv")
    assert main(["check", "--config", "c.yaml"]) == 2


def test_a_map_is_printed_and_drawn_with_its_faults(capsys):
    assert main(["check", "--map", "small"]) == 0
    assert "grid: |" in capsys.readouterr().out
    assert red_pixels("small-map.png") == 0
    Path("trap.yaml").write_text(bundled_path("maps/small.yaml").read_text().replace("<.<.\n", "<.<.>.\n"))
    assert main(["check", "--map", "trap.yaml", "--picture", "trap.png"]) == 2
    assert "x11y3" in capsys.readouterr().err
    assert red_pixels("trap.png") > 0


def test_chargers_are_counted_and_drawn(capsys):
    assert main(["check", "--map", "shift", "--picture", "shift.svg"]) == 0
    assert f"{len(read_map(bundled_path('maps/shift.yaml')).chargers)} chargers" in capsys.readouterr().err
    assert "charger" in Path("shift.svg").read_text()


def test_deliveries_come_out_as_clean_csv_and_errors_name_their_own_column(capsys):
    Path("d.csv").write_text("PO No;Delivery No;Item;Qty;Date\n1;007;a;2;2024-02-01\n1;8;b;1;2024-02-02\n")
    assert main(["check", "--deliveries", "d.csv"]) == 0
    assert capsys.readouterr().out == "delivery_id,sku,quantity,placed_at\n007,a,2,0\n8,b,1,86400\n"
    for text, cause in [("sku,quantity\na,1", "no column 'delivery_id'"), ("id,sku,qty\n,a,1", "2: delivery_id")]:
        Path("d.csv").write_text(text)
        assert main(["check", "--deliveries", "d.csv"]) == 2
        assert cause in capsys.readouterr().err
