"""TLS, credentials and reconnection, against a real mosquitto; and the settings behind them."""

import subprocess

import pytest

from rmfs_ros.drivers.vda5050.channel import Packet
from rmfs_ros.drivers.vda5050.mqtt import MqttLink, NoBroker
from rmfs_ros.errors import InputError
from rmfs_ros.files.scenario.fleet import read_fleet
from rmfs_ros.settings.vda5050 import Broker, VehicleEntry
from support.hardware import write_site
from support.mqtt import LOOPBACK, Mosquitto, program, wait_for

PASSWORD = "sésame ouvre"
PING = Packet("a/b", b"ping")
GOOD = {"username": "fleet", "password_file": "password", "tls": {"ca_file": "broker.crt"}}


@pytest.fixture
def broker(tmp_path):
    for name in ("broker", "other"):
        key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes", "-keyout", f"{name}.key"]
        subject = ["-subj", f"/CN={name}", "-addext", f"subjectAltName=IP:{LOOPBACK}"]
        command = [program("openssl"), "req", "-x509", *key, *subject, "-out", f"{name}.crt"]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    subprocess.run([program("mosquitto_passwd"), "-c", "-b", tmp_path / "users", "fleet", PASSWORD], check=True)
    (tmp_path / "password").write_text(PASSWORD + "\r\n", encoding="utf-8")
    files = {"certfile": "broker.crt", "keyfile": "broker.key", "cafile": "other.crt", "password_file": "users"}
    return lambda *more: Mosquitto(tmp_path, *(f"{key} {tmp_path / name}" for key, name in files.items()), *more)


@pytest.fixture
def connect(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    links = []

    def make(mosquitto, **values):
        links.append(MqttLink(Broker(**{"host": LOOPBACK, "port": mosquitto.port, **GOOD, **values})))
        links[-1].subscribe({PING.topic: 0})
        return links[-1]

    yield make
    for link in links:
        link.close()


def echoes(link):
    link.publish(PING)
    return PING in list(link.events())


def refusal(link):
    return wait_for(lambda: [event.reason for event in link.events() if isinstance(event, NoBroker)])[0]


def test_it_connects_with_tls_and_a_password_and_again_after_a_restart(broker, connect):
    with broker() as mosquitto:
        link = connect(mosquitto)
        wait_for(lambda: echoes(link))
        mosquitto.kill()
        assert "has ended" in refusal(link)
        mosquitto.start()
        wait_for(lambda: echoes(link))


def test_a_client_certificate_and_a_password_from_the_environment(broker, connect, monkeypatch):
    monkeypatch.setenv("SECRET", PASSWORD)
    tls = {"ca_file": "broker.crt", "cert_file": "other.crt", "key_file": "other.key"}
    with broker("require_certificate true") as mosquitto:
        link = connect(mosquitto, password_file=None, password_env="SECRET", tls=tls)
        wait_for(lambda: echoes(link))


@pytest.mark.parametrize(
    ("values", "reason"),
    [
        ({"password_file": None, "password_env": "SECRET"}, "check username and password"),
        ({"tls": {"ca_file": "other.crt"}}, "certificate verify failed"),
        ({"tls": True}, "certificate verify failed"),
        ({"host": "localhost"}, "not valid for 'localhost'"),
    ],
)
def test_a_wrong_password_or_certificate_is_named(broker, connect, monkeypatch, values, reason):
    monkeypatch.setenv("SECRET", "hunter2")
    with broker() as mosquitto:
        said = refusal(connect(mosquitto, **values))
    assert reason in said
    assert "hunter2" not in said


@pytest.mark.parametrize(
    ("values", "place"),
    [
        ({"password_file": "nothing"}, "mqtt.password_file"),
        ({"password_file": None, "password_env": "NO_SUCH_VARIABLE"}, "mqtt.password_env"),
        ({"tls": {"ca_file": "password"}}, "mqtt.tls.ca_file"),
        ({"tls": {"cert_file": "other.crt"}}, "mqtt.tls.cert_file"),
    ],
)
def test_unusable_secrets_are_input_errors(broker, connect, values, place):
    with pytest.raises(InputError, match=place):
        connect(broker(), **values)


def fleet_with(tmp_path, text):
    (tmp_path / "fleet.yaml").write_text(f"robots: {{a: {{driver: vda5050, manufacturer: m, profile: 2.0}}}}\n{text}")
    return read_fleet(tmp_path / "fleet.yaml")


@pytest.mark.parametrize(("line", "on"), [("tls:", True), ("tls: true", True), ("tls: No", False), ("port: 1", False)])
def test_tls_is_off_only_if_the_file_says_so_or_nothing(tmp_path, line, on):
    assert (fleet_with(tmp_path, f"mqtt:\n  {line}").mqtt.tls is not None) == on


def test_a_password_in_the_file_is_refused_and_not_repeated(tmp_path):
    with pytest.raises(InputError, match="password_env") as refused:
        fleet_with(tmp_path, "mqtt: {username: u, password: hunter2}")
    assert "hunter2" not in str(refused.value)


def test_action_parameters_get_the_types_that_vehicles_expect(tmp_path):
    parameters = "{height: 0.1, slow: true, lhd: 1, bay: 007}"
    fleet = fleet_with(tmp_path, f"mqtt: {{}}\nprofiles: {{p: {{pick_parameters: {parameters}}}}}")
    assert fleet.profiles["p"].pick_parameters == {"height": 0.1, "slow": True, "lhd": "1", "bay": "007"}


@pytest.mark.parametrize("name", ["a/b", "a+", "#", "$SYS", "", "a\0"])
def test_names_cannot_change_a_topic(name):
    with pytest.raises(ValueError, match="MQTT topic"):
        VehicleEntry(manufacturer=name)


@pytest.mark.ros
def test_a_warehouse_with_a_wrong_password_says_so_and_stays_up(broker, spawn, tmp_path):
    (tmp_path / "wrong").write_text("hunter2")
    with broker() as mosquitto:
        mqtt = {**GOOD, "host": LOOPBACK, "port": mosquitto.port, "password_file": "wrong"}
        site = write_site(tmp_path, {"v1": {"driver": "vda5050", "manufacturer": "acme"}}, extra={"mqtt": mqtt})
        run = spawn(*site.up)
        wait_for(lambda: "check username and password" in run.err or run.poll() is not None)
        assert run.poll() is None, run.err
        assert "hunter2" not in run.out + run.err
