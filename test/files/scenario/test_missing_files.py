import pytest

from rmfs_ros.errors import InputError
from rmfs_ros.files.scenario.config import load_settings
from rmfs_ros.files.scenario.loader import load_scenario


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "real.yaml").write_text("robots:\n  r1: {driver: cmd_vel, at: x1y1}\n")
    (tmp_path / "stock.csv").write_text("pod_id,sku,quantity\n")

    def load(in_config, **settings):
        settings = {"map": "small", **settings}
        (tmp_path / "site.yaml").write_text("".join(f"{key}: {name}\n" for key, name in settings.items()))
        return load_scenario(load_settings(*((tmp_path / "site.yaml", {}) if in_config else (None, settings))), True)

    return load


@pytest.mark.parametrize("in_config", [False, True])
@pytest.mark.parametrize(("key", "name"), [("orders", "orders.csv"), ("map", "small.yaml"), ("fleet", "fleet.yaml")])
def test_no_bundled_namesake_stands_in_for_a_missing_file(load, in_config, key, name):
    with pytest.raises(InputError, match=f"{name}: cannot be read"):
        load(in_config, **{key: name})


@pytest.mark.parametrize("in_config", [False, True])
@pytest.mark.parametrize(("key", "name"), [("orders", "config/orders.csv"), ("map", "maps/small.yaml")])
def test_a_bundled_file_serves_a_simulation_that_asks_for_it_but_no_real_robots(load, in_config, key, name):
    assert len(load(in_config, **{key: name}).orders) == 60
    with pytest.raises(InputError, match="no bundled one stands in"):
        load(in_config, fleet="real.yaml", inventory="stock.csv", **{key: name})
