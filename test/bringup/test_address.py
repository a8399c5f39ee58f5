import pytest

from rmfs_ros.bringup import address
from rmfs_ros.bringup.address import LOOPBACK, address_of, listen, token_for
from rmfs_ros.errors import InputError


def test_a_taken_default_port_is_passed_over_and_a_taken_chosen_one_is_refused(monkeypatch):
    with listen(LOOPBACK, 0) as taken:
        port = taken.getsockname()[1]
        assert address_of(taken) == f"http://127.0.0.1:{port}"
        monkeypatch.setattr(address, "DEFAULT_PORT", port)
        with listen(LOOPBACK, None) as next_free:
            assert next_free.getsockname()[1] != port
        with pytest.raises(InputError, match=f"port: {port} is in use"):
            listen(LOOPBACK, port)


@pytest.mark.parametrize(("host", "port", "cause"), [("floor", 0, "no IP address"), (LOOPBACK, 70000, "0 to 65535")])
def test_a_bad_address_is_named(host, port, cause):
    with pytest.raises(InputError, match=cause):
        listen(host, port)


def test_only_loopback_does_without_a_token():
    assert token_for(LOOPBACK, {}) is None
    assert token_for("::", {"RMFS_TOKEN": "x" * 16}) == "x" * 16
    with pytest.raises(InputError, match="set RMFS_TOKEN"):
        token_for("0.0.0.0", {"RMFS_TOKEN": " "})
    with pytest.raises(InputError, match="16 or more"):
        token_for("0.0.0.0", {"RMFS_TOKEN": "short"})
