import pytest

from rmfs_ros.bringup.params_file import read_params_files
from rmfs_ros.errors import InputError


@pytest.fixture
def read(tmp_path):
    def read(*texts, namespace=""):
        for number, text in enumerate(texts):
            (tmp_path / f"{number}.yaml").write_text(text)
        return read_params_files([str(tmp_path / f"{number}.yaml") for number in range(len(texts))], namespace)

    return read


@pytest.mark.parametrize(
    ("head", "holds"),
    [
        ("/**: {%s}", True),
        ("/*/planner: {%s}", True),
        ("/**/planner: {%s}", True),
        ("/hall/planner: {%s}", True),
        ("hall: {planner: {%s}}", True),
        ("planner: {%s}", True),
        ("/planner: {%s}", False),
        ("/annex/**: {%s}", False),
        ("planner_server: {%s}", False),
    ],
)
def test_a_section_counts_if_it_names_a_node_of_this_warehouse(read, head, holds):
    found = read(head % "ros__parameters: {robots: 3}", namespace="/hall")
    assert found.shared == ({"robots": 3} if holds else {})
    assert ("has no section for a node in /hall" in str(found.notices)) != holds


def test_a_named_node_overrules_a_wildcard_and_a_later_file_an_earlier_one(read):
    first = "planner: {ros__parameters: {seed: 1}}\n/**: {ros__parameters: {seed: 2, speed: 3, orders: '007'}}"
    found = read(first, "/**: {ros__parameters: {speed: 4, use_sim_time: false, until: ''}}")
    assert found.shared == {"seed": 1, "speed": 4.0, "orders": "007", "use_sim_time": False}


def test_a_drivers_own_parameter_stays_with_it_and_an_unknown_one_is_named(read):
    found = read("robot_driver:\n  ros__parameters:\n    hosted_robots: [r1]\n    metod: split\n")
    assert (found.shared, found.by_node) == ({}, {"robot_driver": {"hosted_robots": ["r1"]}})
    assert found.notices[0].endswith("line 4: the warehouse has no parameter 'metod'; did you mean 'method'?")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("method: split", "line 1: parameters stand under a node's name"),
        ("ros__parameters: {method: split}", "parameters stand under a node's name"),
        ("/**:\n  ros__parameters:\n    robots: many", "line 3: robots: 'many' is not a whole number"),
        ("/**: {ros__parameters: {map: [a, b]}}", "map takes one value"),
        ("planner: {ros__parameters: {seed: 1}}\nstation: {ros__parameters: {seed: 2}}", "line 2: seed is 1 for"),
    ],
)
def test_a_mistake_is_refused_with_its_line(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)
