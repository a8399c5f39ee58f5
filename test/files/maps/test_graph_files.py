import json
from pathlib import Path

import pytest

from rmfs_ros.cli.main import main
from rmfs_ros.errors import InputError
from rmfs_ros.files.maps.loader import read_map
from support.site_maps import EDGES, KEYS, NODES, lif, route_graph, save_site

LANES = {(str(start), str(end)) for start, end in EDGES}


@pytest.fixture
def read(tmp_path):
    def read(graph, options="", keys=KEYS):
        (tmp_path / "g.json").write_text(graph if isinstance(graph, str) else json.dumps(graph))
        (tmp_path / "site.yaml").write_text(f"graph: {{file: g.json, {options}}}\n{keys}", encoding="utf-8")
        return read_map(tmp_path / "site.yaml")

    return read


def lanes(layout):
    return {(layout.names[start], layout.names[end]) for start, end in layout.lanes}


def lif_with(edge="1-4", **rules):
    file = lif()
    [found] = [each for each in file["layouts"][0]["edges"] if each["edgeId"] == edge]
    found["vehicleTypeEdgeProperties"][0].update(rules)
    return file


def curve(*points):
    return {"controlPoints": [{"x": x, "y": y} for x, y in points]}


@pytest.mark.parametrize("graph", [route_graph(), lif()], ids=["nav2", "lif"])
def test_nodes_and_edges_become_waypoints_and_lanes_and_the_maps_keys_add_to_them(read, graph):
    layout = read(graph, keys=KEYS + "waypoints: {dock: [9, 4]}\ntwo_way: [[3, dock]]")
    assert dict(zip(layout.names, layout.points)) == {str(n): point for n, point in NODES.items()} | {"dock": (9, 4)}
    assert lanes(layout) == LANES | {("3", "dock"), ("dock", "3")}


def test_nodes_at_one_position_are_one_waypoint_under_either_name(read):
    graph = route_graph(NODES | {8: (7.0004, 1)}, [*EDGES, (2, 8), (8, 1)])
    layout = read(graph, keys=KEYS.replace("packer: 2", "packer: 8"))
    assert lanes(layout) == LANES | {("2", "1")}
    assert layout.names[layout.stations[0].waypoint] == "2"


def test_a_site_runs_orders_and_its_trace_keeps_the_image(tmp_path):
    site, report, trace = save_site(tmp_path), tmp_path / "report.json", tmp_path / "trace"
    (orders := tmp_path / "orders.csv").write_text("order_id,sku,quantity\nA,tea,1\nB,cups,2\n")
    files = {"map": site, "orders": orders, "report": report, "trace": trace}
    assert main(["simulate", *(f"--{key}={path}" for key, path in files.items())]) == 0
    assert json.loads(report.read_text())["orders_completed"] == 2
    image = read_map(site).image
    (tmp_path / "room.pgm").unlink()
    kept = read_map(trace / "trace-map.yaml").image
    assert (kept.data, kept.origin, kept.resolution) == (image.data, image.origin, image.resolution)


def test_one_level_and_one_vehicle_type_are_chosen(read):
    file = lif_with(vehicleTypeId="tall")
    upstairs = {**file["layouts"][0]["nodes"][0], "nodeId": "up"}
    file["layouts"].append({"layoutId": "first", "layoutLevelId": "1", "nodes": [upstairs]})
    file["layouts"][0]["edges"].append({**file["layouts"][0]["edges"][0], "edgeId": "lift", "endNodeId": "up"})
    for options, cause in [
        ("", r"several layouts \(ground, first\)"),
        ("layout: [ground, first]", "on different levels"),
        ("layout: cellar", "no layout 'cellar'"),
        ("layout: ground", r"several vehicle types \(low, tall\)"),
        ("layout: ground, vehicle_type: wide", "no vehicle type 'wide'"),
    ]:
        with pytest.raises(InputError, match=cause):
            read(file, options)
    assert lanes(read(file, "layout: ground, vehicle_type: low")) == LANES - {("1", "4")}


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ({"trajectory": curve((4, 1), (5, 2), (4, 4))}, "not the straight line"),
        ({"actions": [{"actionType": "openDoor", "requirementType": "REQUIRED"}]}, "REQUIRED action"),
        ({"loadRestriction": {"loaded": True, "unloaded": False}}, "for loaded vehicles only"),
        ({"loadRestriction": {"loaded": False, "unloaded": True}}, "for unloaded vehicles only"),
    ],
)
def test_an_edge_whose_rule_robots_would_break_is_refused_until_it_is_left_out(read, rules, cause):
    with pytest.raises(InputError, match=f"g.json: edges 1-4 .*{cause}.*leave_out"):
        read(lif_with(**rules))
    assert lanes(read(lif_with(**rules), "leave_out: [1-4]")) == LANES - {("1", "4")}


@pytest.mark.parametrize("graph", [route_graph(), lif()], ids=["nav2", "lif"])
def test_a_misspelt_edge_to_leave_out_is_refused(read, graph):
    with pytest.raises(InputError, match=r"has no edge 1_4, which the map names under `graph\.leave_out`"):
        read(graph, "leave_out: [1_4]")


def test_an_id_that_is_written_with_a_point_is_the_whole_number(read):
    graph = json.loads(json.dumps(route_graph()), parse_int=float)
    assert lanes(read(graph)) == LANES


def test_rules_that_robots_keep_anyway_are_accepted_in_silence(read, caplog):
    assert lanes(read(lif_with(trajectory=curve((4, 1), (4, 2), (4, 4)), maxSpeed=2))) == LANES
    to_charger = lif_with("5-6", loadRestriction={"loaded": False, "unloaded": True})
    assert lanes(read(to_charger, keys="places: [7]\nchargers: [6]\nstations: {s: 2}")) == LANES
    assert not [record for record in caplog.records if record.levelname == "WARNING"]


def test_what_robots_are_not_told_is_said(read, caplog):
    read(lif_with(vehicleOrientation=3.14))
    assert "not told the `vehicleOrientation` of these edges: 1-4" in caplog.text


def test_the_slowest_edge_sets_the_speed_unless_the_map_does(read, caplog):
    nav2 = route_graph()
    nav2["features"][0]["properties"]["metadata"] = {"abs_speed_limit": 0.4}
    for graph in (nav2, lif_with(maxSpeed=0.4)):
        assert read(graph).robot_limits.max_speed == 0.4
        assert read(graph, keys=KEYS + "robots: {max_speed: 1}").robot_limits.max_speed == 1
    assert caplog.text.count("slowest edge allows 0.4 m/s") == 4


@pytest.mark.parametrize(
    ("graph", "cause"),
    [
        ('{"features": [\n,]}', "line 2: is not JSON"),
        ("[" * 100_000, "nested too deeply"),
        ({"nodes": []}, "neither a LIF file"),
        ({"features": []}, "has no nodes"),
        (route_graph(edges=[(0, 9)]), "edge '100' names node '9', which the file lacks"),
        (route_graph(NODES | {"1": (9, 9)}), "two nodes have the id '1'"),
        (route_graph({0: (1, float("nan"))}, []), "features.1.geometry.coordinates.2"),
        (route_graph({0: (1, None)}, []), "coordinates.2: has no value"),
        (json.dumps(route_graph()).replace('"map"', '"odom"', 1), r"several frames \(map, odom\)"),
        (json.dumps(route_graph()).replace("startid", "start"), "needs a `startid`"),
        (json.dumps(lif()).replace("nodePosition", "position"), "layouts.1.nodes.1.nodePosition: is missing"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_mistake_is_named(read, graph, cause):
    with pytest.raises(InputError, match=f"g.json.*{cause}"):
        read(graph)


def test_a_file_that_belongs_under_a_key_is_not_taken_for_the_map(tmp_path):
    save_site(tmp_path)
    for name, key in [("graph.geojson", "graph"), ("room.yaml", "image")]:
        with pytest.raises(InputError, match=f"name it under `{key}`"):
            read_map(tmp_path / name)


def test_written_lif_has_the_fleets_makes_reads_back_and_replaces_no_foreign_file(read, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    original = read(lif())
    Path("fleet.yaml").write_text("mqtt: {}\nrobots: {v: {driver: vda5050, manufacturer: acme, map_id: hall}}")
    assert main(["check", "--map", "site.yaml", "--lif", "g.json"]) == 2
    assert json.loads(Path("g.json").read_text()) == lif()
    assert main(["check", "--map", "site.yaml", "--fleet", "fleet.yaml", "--lif", "out.json"]) == 0
    written = json.loads(Path("out.json").read_text())
    place = written["layouts"][0]["nodes"][6]
    [rules] = place["vehicleTypeNodeProperties"]
    assert (place["mapId"], rules["vehicleTypeId"]) == ("hall", "acme")
    assert [action["actionType"] for action in rules["actions"]] == ["pick", "drop"]
    again = read(written)
    assert (again.names, again.points, again.lanes) == (original.names, original.points, original.lanes)


@pytest.mark.parametrize("in_graph, in_map", [("e\u0301", "\xe9"), ("\xe9", "e\u0301")])
def test_an_id_matches_whether_its_accents_are_composed_or_not(read, in_graph, in_map):
    text = json.dumps(lif())
    for name in ("2", "1-4", "low", "ground"):
        text = text.replace(f'"{name}"', json.dumps(name + in_graph))
    options = f"layout: ground{in_map}, vehicle_type: low{in_map}, leave_out: 1-4{in_map}"
    keys = f"places: [6, 7]\nstations: {{packer: 2{in_map}}}\npods: {{at: {{caf{in_map}: 6}}}}"
    layout = read(text, options, keys)
    assert layout.stations[0].waypoint == layout.waypoint_named[f"2{in_map}"]
    assert ("1", "4") not in lanes(layout)
    assert list(layout.pods) == ["caf\xe9"]  # as the inventory's reader spells it
