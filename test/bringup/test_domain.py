import pytest

from rmfs_ros.bringup.domain import Address, claim_domain, find_warehouse, full_namespace, running_warehouses
from rmfs_ros.errors import InputError


def test_a_named_domain_is_refused_while_another_run_has_it(ros_domain):
    environment = {"ROS_DOMAIN_ID": str(ros_domain)}
    with claim_domain(environment).claim, pytest.raises(InputError, match=f"running in ROS domain {ros_domain}"):
        claim_domain(environment)
    with (domain := claim_domain(environment)).claim:
        assert (domain.number, domain.notice) == (ros_domain, "")


def test_runs_that_name_no_domain_get_different_ones_and_are_told():
    with (first := claim_domain({})).claim, (second := claim_domain({})).claim:
        assert first.number != second.number
        assert f"ROS_DOMAIN_ID={second.environment['ROS_DOMAIN_ID']}" in second.notice


@pytest.mark.parametrize(("given", "used"), [("", "LOCALHOST"), ("SUBNET", "SUBNET")])
def test_discovery_stays_on_localhost_unless_the_environment_says_otherwise(given, used):
    with (domain := claim_domain({"ROS_AUTOMATIC_DISCOVERY_RANGE": given})).claim:
        assert domain.environment["ROS_AUTOMATIC_DISCOVERY_RANGE"] == used


@pytest.mark.parametrize("text", ["-1", "233", "one"])
def test_a_domain_that_cannot_be_is_refused(text):
    with pytest.raises(InputError, match="ROS_DOMAIN_ID"):
        claim_domain({"ROS_DOMAIN_ID": text})


def test_a_hardware_run_leaves_discovery_to_the_environment(ros_domain):
    with (domain := claim_domain({"ROS_DOMAIN_ID": str(ros_domain)}, hardware=True)).claim:
        assert domain.environment == {"ROS_DOMAIN_ID": str(ros_domain)}
        assert Address(ros_domain) in running_warehouses()
    assert Address(ros_domain) not in running_warehouses()


def test_two_namespaces_share_a_domain_and_one_is_refused_twice(ros_domain):
    environment = {"ROS_DOMAIN_ID": str(ros_domain)}
    with claim_domain(environment, namespace="/a").claim, claim_domain(environment, namespace="/a/b").claim:
        assert {Address(ros_domain, "/a"), Address(ros_domain, "/a/b")} <= set(running_warehouses())
        with pytest.raises(InputError, match=f"domain {ros_domain}, namespace /a;"):
            claim_domain(environment, namespace="/a")


def test_a_namespace_is_a_ros_name():
    assert [full_namespace(text) for text in ("", "/", "a", "/a/b/")] == ["", "", "/a", "/a/b"]
    for text in ("1st", "a b", "a//b", "a" * 80):
        with pytest.raises(InputError, match="no ROS name"):
            full_namespace(text)


@pytest.mark.parametrize(
    ("domain", "namespace", "running", "found"),
    [
        ("7", None, [(1, ""), (2, "")], (7, "")),
        ("", None, [], (0, "")),
        ("", None, [(3, "/a")], (3, "/a")),
        ("", None, [(3, ""), (3, "/a")], (3, "")),
        ("", "/b", [(3, "/a"), (4, "/b")], (4, "/b")),
        ("", "/c", [(3, "/a")], (0, "/c")),
        ("", None, [(1, ""), (2, "")], "domains 1, 2; choose one"),
        ("3", None, [(3, "/a"), (3, "/b")], "namespaces /a, /b; choose one"),
    ],
)
def test_a_command_goes_to_the_named_warehouse_or_the_only_one_and_never_guesses(domain, namespace, running, found):
    arguments = {"ROS_DOMAIN_ID": domain}, namespace, [Address(*each) for each in running]
    if isinstance(found, str):
        with pytest.raises(InputError, match=found):
            find_warehouse(*arguments)
    else:
        assert find_warehouse(*arguments) == found
