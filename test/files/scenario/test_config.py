from pathlib import Path

import pytest

from rmfs_ros.bundled import bundled_path
from rmfs_ros.errors import InputError
from rmfs_ros.files.scenario.config import load_settings
from rmfs_ros.files.text import find_file
from rmfs_ros.files.validation import setting_names
from rmfs_ros.settings import Settings


@pytest.fixture
def load(tmp_path):
    def load(text, overrides=None, encoding="utf-8"):
        (tmp_path / "site.yaml").write_text(text, encoding=encoding)
        return load_settings(tmp_path / "site.yaml", overrides or {})

    return load


def test_options_override_the_file_key_by_key(load):
    text = "seed: 1\nrobots: 3\nrobot: {radius: 0.3, max_speed: 1}"
    settings = load(text, {"seed": 2, "robot": {"max_speed": 2}, "input.date_order": "dmy"})
    assert (settings.seed, settings.robots, settings.robot.radius, settings.robot.max_speed) == (2, 3, 0.3, 2)
    assert settings.input.date_order == "dmy"


def test_an_empty_file_or_value_means_the_default(load):
    assert load("# nothing yet") == load("robot:\nseed:\n") == Settings()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_the_way_people_type_is_understood(load, encoding):
    settings = load("# é\r\nMethod: Sequential \r\nseed: 010\r\nRobot:\r\n  Max Speed: 1,2\r\n", encoding=encoding)
    assert (settings.method, settings.seed, settings.robot.max_speed) == ("sequential", 10, 1.2)


def test_text_stays_text(load):
    assert load("input: {sheet: no, columns: {sku: 007}}").input.model_dump(exclude_unset=True) == {
        "sheet": "no",
        "columns": {"sku": "007"},
    }


def test_paths_count_from_the_file_and_bundled_names_still_serve(load, tmp_path):
    settings = load("orders: day/orders.csv\nmap: small", {"inventory": "stock.csv"})
    assert settings.orders == str(tmp_path / "day/orders.csv")
    assert find_file(settings.map, "maps") == bundled_path("maps/small.yaml")
    assert settings.inventory == "stock.csv"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("seed: 1\nmethd: split", "line 2: methd: unknown key; did you mean 'method'"),
        ("robot:\n  max_sped: 1", "line 2: robot.max_sped: unknown key; did you mean 'max_speed'"),
        ("max_speed: 1", "did you mean 'robot.max_speed'"),
        ("robots: -1", "line 1: robots: should be greater than or equal to 1, not '-1'"),
        ("until: 1,500", "until: should be a valid number"),
        ("disturb: nan", "disturb: should be a finite number"),
        ("robot: 5", "robot: should hold `key: value` entries"),
        ("seed: 1\nseed: 2", "line 2: 'seed' is already given on line 1"),
        ("robot:\n\tradius: 1", "line 2: not valid YAML.*not tabs"),
        ("- seed", "expected lines of the form"),
        ("a: &a [*a]", "refers to nothing"),
        ("a: " + "[" * 40 + "]" * 40, "limit of 32 levels"),
        ("k0: &k0 [x]\n" + "".join(f"k{n + 1}: &k{n + 1} [*k{n}, *k{n}]\n" for n in range(60)), "aliases written out"),
    ],
    ids=lambda text: text[:24],
)
def test_a_mistake_is_named_with_its_place(load, text, message):
    with pytest.raises(InputError, match=f"site.yaml.*{message}"):
        load(text)


def test_a_missing_file_and_a_bad_option_are_input_errors():
    with pytest.raises(InputError, match=r"nowhere\.yaml: cannot be read"):
        load_settings(Path("nowhere.yaml"), {})
    with pytest.raises(InputError, match="options: disturb"):
        load_settings(None, {"disturb": 2})


def test_the_manual_names_every_setting():
    manual = (Path(__file__).parents[3] / "docs/settings.md").read_text()
    assert [name for name in setting_names(Settings) if f"| `{name}` |" not in manual] == []
