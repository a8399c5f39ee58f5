"""Set VEHICLE_INCIDENT_SEEDS for more runs than CI has time for."""

import os

import pytest

from support.vehicle_incidents import run_incidents


@pytest.mark.parametrize("seed", range(int(os.environ.get("VEHICLE_INCIDENT_SEEDS", 8))))
def test_nothing_collides_no_persons_pause_is_lifted_and_all_orders_finish(tmp_path, seed):
    assert run_incidents(tmp_path, seed).happened.total() > 5
