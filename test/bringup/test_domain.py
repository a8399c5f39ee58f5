import pytest

from rmfs_ros.bringup.domain import claim_domain, find_domain, running_domains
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
        assert ros_domain in running_domains()
    assert ros_domain not in running_domains()


def test_a_command_goes_to_the_named_domain_or_the_only_warehouse_and_never_guesses():
    assert [find_domain({"ROS_DOMAIN_ID": "7"}, [1, 2]), find_domain({}, [3]), find_domain({}, [])] == [7, 3, 0]
    with pytest.raises(InputError, match="domains 1, 2; choose one"):
        find_domain({}, [1, 2])
