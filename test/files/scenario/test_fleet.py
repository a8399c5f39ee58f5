import pytest
import yaml

from rmfs_ros.bringup.parameters import checked, load_run
from rmfs_ros.cli.main import main
from rmfs_ros.errors import InputError
from rmfs_ros.files.scenario.config import load_settings
from rmfs_ros.files.scenario.fleet import FleetFile, read_fleet
from rmfs_ros.files.scenario.loader import load_scenario
from rmfs_ros.messages.robots import NOWHERE
from rmfs_ros.settings import Settings
from rmfs_ros.warehouse.robots import RobotLimits
from support.hardware import PODS, write_site

BASE, SIMULATED, VEHICLE = {"driver": "cmd_vel"}, {"driver": "simulated"}, {"driver": "vda5050", "manufacturer": "m"}
BROKER = {"mqtt": {"host": "localhost"}}


def scenario_of(site, real=True, **overrides):
    return load_scenario(load_settings(site.config, overrides), real)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("robots: 3", "must list the robots by name"),
        ("robots:\n  r1: {}", "line 2: robots.r1: needs a `driver`"),
        ("robots:\n  r1: {driver: cmdvel}", "did you mean 'cmd_vel'"),
        ("robots:\n  r1:\n    driver: cmd_vel\n    max_sped: 1", r"line 4: max_sped.*'max_speed'\? \(robot r1\)"),
        ("robots:\n  r1: {driver: simulated, radius: -1}", "radius: should be greater than 0"),
        ("robots:\n  r1: {driver: simulated, manufacturer: m}", "manufacturer: unknown key"),
        ("robots:\n  r1: {driver: vda5050, manufacturer: m}", "needs the broker"),
        ("robots:\n  a: {driver: cmd_vel}\n  b: {driver: cmd_vel, namespace: a}", "a has the same topic /a/cmd_vel"),
        ("robots:\n  007: {driver: cmd_vel}", "give it a `namespace`"),
        ("mqtt: {}\nrobots:\n  r1: {driver: vda5050, manufacturer: m, profile: x}", "no profile 'x'"),
        (
            "mqtt: {}\nrobots:\n  a: &a {driver: vda5050, manufacturer: m, serial_number: 1}\n  b: *a",
            "robots.b: a has the same manufacturer and serial number",
        ),
    ],
)
def test_a_mistake_is_named_with_its_place(tmp_path, text, cause):
    (tmp_path / "fleet.yaml").write_text(text)
    with pytest.raises(InputError, match=cause):
        read_fleet(tmp_path / "fleet.yaml")


def test_names_stay_text_and_paths_count_from_the_file(tmp_path):
    text = "robots:\n  007: {Driver: CMD_VEL, namespace: a}\n"
    text += "mqtt: {username: u, password_file: word, tls: {ca_file: ca.pem}}"
    (tmp_path / "fleet.yaml").write_text(text)
    fleet = read_fleet(tmp_path / "fleet.yaml")
    assert fleet.robots["007"].driver == "cmd_vel"
    assert (fleet.mqtt.password_file, fleet.mqtt.tls.ca_file) == (tmp_path / "word", tmp_path / "ca.pem")


def test_each_robot_has_its_own_limits_and_clearances_suit_the_largest(tmp_path):
    robots = {"big": {**BASE, "radius": 0.55, "at": None}, "slow": {**SIMULATED, "max_speed": 0.5}}
    scenario = scenario_of(write_site(tmp_path, robots, settings={"robot": {"lift_time": 4}}))
    big, slow = scenario.robots
    assert (big.limits, big.simulated, big.waypoint) == (RobotLimits(radius=0.55, lift_time=4), False, NOWHERE)
    assert (slow.limits, slow.simulated) == (RobotLimits(max_speed=0.5, lift_time=4), True)
    assert scenario.layout.loaded_radius == 0.55
    with pytest.raises(InputError, match="too narrow"):
        scenario_of(write_site(tmp_path, {"huge": {**BASE, "radius": 0.7}}))


def test_a_hardware_run_invents_no_orders_stock_or_pods(tmp_path):
    site = write_site(tmp_path, {"r1": BASE})
    floor = tmp_path / "map.yaml"
    floor.write_text(floor.read_text().replace("pods:", "pods:\n  count: 6"))
    scenario = scenario_of(site, orders=None, inventory=None)
    assert (scenario.orders, scenario.inventory) == ((), {pod: {} for pod in PODS})
    assert len(scenario_of(site, real=False).pods) == 6
    (tmp_path / "inventory.csv").write_text("pod_id,sku,quantity\np1,a,1\np8,a,1\np9,a,1\n")
    with pytest.raises(InputError, match="does not place p8, p9"):
        scenario_of(site)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"speed": 2.0}, "run at speed 1"),
        ({"trace": "t"}, "trace: .* has real robots"),
        ({"disturb": 0.1}, "disturb: .* has real robots"),
        ({"robots": 2}, "lists the robots"),
        ({"epoch": 1e12}, "no Unix time in the past"),
    ],
)
def test_what_only_a_simulation_can_do_is_refused_with_real_robots(tmp_path, values, cause):
    with pytest.raises(InputError, match=cause):
        load_run({"config": str(write_site(tmp_path, {"r1": BASE}).config), **values})


@pytest.mark.parametrize(
    ("robot", "overrides", "cause"),
    [
        ({**SIMULATED, "at": None}, {}, "where these simulated ones start: r2"),
        ({**BASE, "at": "x9y9"}, {}, "robots.r2.at: map lab has no 'x9y9'"),
        ({**BASE, "at": "x2y1"}, {}, "too close to each other"),
        (BASE, {"inventory": None}, "no stock is made up"),
        (BASE, {"map": None}, "name the map"),
    ],
)
def test_a_start_that_would_have_to_be_guessed_is_refused(tmp_path, robot, overrides, cause):
    with pytest.raises(InputError, match=cause):
        scenario_of(write_site(tmp_path, {"r1": BASE, "r2": robot}), **overrides)


@pytest.mark.parametrize(
    ("robots", "drivers", "hardware"),
    [
        ([SIMULATED], ["robot_driver"], False),
        ([BASE, BASE], ["base_driver"], True),
        ([VEHICLE, SIMULATED], ["robot_driver", "vda5050_driver"], True),
    ],
)
def test_the_fleet_decides_which_drivers_start_and_whether_on_wall_time(tmp_path, robots, drivers, hardware):
    site = write_site(tmp_path, dict(zip("ab", robots)), extra=BROKER)
    run, _ = checked({"config": str(site.config)})
    assert [node for node in run.nodes if node.endswith("_driver")] == drivers
    assert run.scenario.hardware == hardware


def test_a_robot_written_into_the_file_later_is_found(tmp_path):
    site = write_site(tmp_path, {"r1": BASE})
    file = FleetFile(load_settings(site.config, {}), real=True)
    assert file.find("r2") is None
    write_site(tmp_path, {"r1": BASE, "r2": {**BASE, "max_speed": 0.3}})
    assert file.find("r2").limits.max_speed == 0.3


def test_simulate_plays_real_robots_and_their_pickers_within_their_limits(tmp_path):
    def makespan(speed):
        robots = {"r1": {**BASE, "max_speed": speed}, "r2": {**VEHICLE, "max_speed": speed, "at": None}}
        site = write_site(tmp_path, robots, 4, BROKER, {"stations": {"pickers": "human"}})
        assert main(["simulate", "--config", str(site.config), "--report", str(site.report)]) == 0
        return yaml.safe_load(site.report.read_text())["makespan_s"]

    assert makespan(0.2) > makespan(1.5) + 30


def test_check_prints_the_bundled_example_as_a_fleet_file_that_means_the_same(tmp_path, capsys):
    assert main(["check", "--fleet", "fleet", "--map", "small"]) == 0
    (tmp_path / "again.yaml").write_text(capsys.readouterr().out)
    first, again = (FleetFile(Settings(map="small", fleet=name), True) for name in ("fleet", f"{tmp_path}/again.yaml"))
    assert first.robots() == again.robots()
