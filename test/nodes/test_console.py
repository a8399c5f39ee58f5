"""The console as a node of `rmfs up`."""

import os
import re
import signal
import sys

import httpx2
import pytest

from rmfs_ros.bringup.address import LOOPBACK, listen
from support.console import body
from support.ros import PATIENCE, children_of

pytestmark = pytest.mark.ros


@pytest.fixture
def up(spawn, tmp_path):
    (tmp_path / "orders.csv").write_text("order_id,sku,quantity\nfirst,a,1\n")
    (tmp_path / "stock.csv").write_text("pod_id,sku,quantity\np1,a,9\n")
    files = ["--orders", tmp_path / "orders.csv", "--inventory", tmp_path / "stock.csv", "--state", tmp_path / "state"]
    command = [sys.executable, "-m", "rmfs_ros", "up", "--map", "small", "--method", "sequential", "--speed", "20"]
    return lambda *options: spawn(*command, *files, *options)


def test_orders_and_the_cursor_of_their_events_outlive_the_console_and_the_whole_system(up, probe):
    def ask(run, method, path, **options):
        """Asks again, as a client should, until a console that is up gives an answer."""

        def answer():
            probe.idle(0.1)
            try:
                for address in re.findall(r"the console is at (\S+)", run.err)[-1:]:
                    reply = httpx2.request(method, address + path, timeout=30, trust_env=False, **options)
                    return reply.status_code != 503 and reply
            except httpx2.TransportError:
                return None

        return probe.wait_for(answer).json()

    run = up("--port", "0")
    ask(run, "POST", "/api/orders", json=body("a/b?%2Fé", a=2))
    path = "/api/orders/a%2Fb%3F%252F%C3%A9"
    before = ask(run, "GET", "/api/events")
    os.kill(children_of(run.pid)["console"], signal.SIGKILL)
    probe.wait_for(lambda: run.err.count("the console is at") == 2)
    probe.wait_for(lambda: ask(run, "GET", path)["status"] == "completed")
    assert run.end() == 0
    assert "Traceback" not in run.err

    run = up("--port", "0")
    assert ask(run, "GET", path)["status"] == "completed"
    after = ask(run, "GET", "/api/events", params={"after": before["next"]})
    events = before["events"] + after["events"]
    assert [int(event["id"].split("-")[1]) for event in events] == list(range(1, len(events) + 1))
    assert [event["status"] for event in events if event["order_id"] != "first"] == ["backlog", "picking", "completed"]


def test_a_taken_port_or_an_open_address_without_a_token_is_refused_before_any_node_starts(up, monkeypatch):
    monkeypatch.delenv("RMFS_TOKEN", raising=False)
    with listen(LOOPBACK, 0) as taken:
        for options, cause in ((("--port", taken.getsockname()[1]), "is in use"), (("--host", "floor"), "RMFS_TOKEN")):
            run = up(*options)
            assert run.wait(PATIENCE) == 2
            assert cause in run.err
