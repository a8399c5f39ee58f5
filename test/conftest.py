"""Rules for the whole suite."""

import importlib.util
import logging
import os

import pytest

pytest_plugins = ["support.ros"]


@pytest.fixture(autouse=True)
def state_home(monkeypatch, tmp_path):
    """A run with real robots keeps its state even unasked, and that must not be the user's."""
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state_home"))


@pytest.fixture(autouse=True)
def quiet_readers():
    """`rmfs check` has the readers say more, for the rest of its process."""
    yield
    logging.getLogger("rmfs_ros.files").setLevel(logging.NOTSET)


def pytest_collection_modifyitems(items):
    """Those that take longest go first, so that no worker ends the run alone."""
    items.sort(key=lambda item: [not item.get_closest_marker(name) for name in ("hardware", "ros", "browser")])


def pytest_runtest_setup(item):
    if item.get_closest_marker("ros"):
        # Unbuilt, the folder rmfs_interfaces/ still imports, as a package without an origin.
        for name in ("rclpy", "rmfs_interfaces"):
            spec = importlib.util.find_spec(name)
            if spec is None or spec.origin is None:
                pytest.skip(f"{name} is not installed; `make install` brings it where ROS 2 wheels exist")


def fail_if_skipped_in_ci(report):
    """CI installs everything, so a skip there would hide a test for good."""
    if report.skipped and os.environ.get("CI") == "true" and not hasattr(report, "wasxfail"):
        report.outcome = "failed"
        report.longrepr = f"No test may be skipped when CI=true. {report.longrepr[-1]}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return fail_if_skipped_in_ci((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return fail_if_skipped_in_ci((yield))
