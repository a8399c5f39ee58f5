from rmfs_ros.cli.main import main
from rmfs_ros.files.maps.loader import read_map
from rmfs_ros.files.tables.orders import read_inventory, read_orders
from rmfs_ros.generate.instances import draw_instance


def test_an_instance_is_written_as_drawn(tmp_path):
    assert main(["generate", "instance", "--out", str(tmp_path), "--orders", "30", "--per-hour", "100"]) == 0
    written = read_orders(tmp_path / "orders.csv"), read_inventory(tmp_path / "inventory.csv")
    assert written == draw_instance(30, 100, 100, 3, per_hour=100)


def test_a_layout_is_written_and_replaces_another_only_if_forced(tmp_path):
    path = tmp_path / "floor.yaml"
    command = ["generate", "layout", "--out", str(path), "--blocks", "4", "3", "--two-way", "--spacing", "1.5"]
    path.write_text("mine")
    assert (main(command), path.read_text()) == (2, "mine")
    assert main([*command, "--force"]) == 0
    layout = read_map(path)
    assert (len(layout.places), layout.points[1][0] - layout.points[0][0]) == (96, 1.5)
