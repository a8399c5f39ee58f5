"""The node that serves the pages and the order API. It keeps nothing, and no other node depends on it."""

import os
import sys
from typing import TYPE_CHECKING, Any

from rmfs_ros.bringup.address import address_of, extra_hosts, listen, token_for
from rmfs_ros.bringup.node_list import CONSOLE
from rmfs_ros.ros.process import run_node

if TYPE_CHECKING:
    from rmfs_ros.console.live import LiveModel
    from rmfs_ros.ros.host import Host


def build(host: "Host") -> None:
    from rmfs_ros.console.app import make_app
    from rmfs_ros.console.live import REFRESH_SECONDS, LiveModel
    from rmfs_ros.console.server import BackgroundServer
    from rmfs_ros.ros.service_client import ServiceClient
    from rmfs_ros.store.folder import is_temporary

    run = host.run
    token = token_for(run.host, os.environ)
    live = LiveModel(host.scenario, run.speed, [name for name in run.nodes if name != CONSOLE])
    for kind, handler in live.listeners():
        host.listen(kind, handler)
    _hear_heartbeats(host, live)
    host.every(REFRESH_SECONDS, live.refresh)
    durable = run.state is not None and not is_temporary(run.state)
    client = ServiceClient(host.executor)
    app = make_app(live, client.call, token, extra_hosts(os.environ), durable)
    listener = listen(run.host, run.port)
    host.node.show({"port": listener.getsockname()[1]})
    print(f"rmfs: the console is at {address_of(listener)}", file=sys.stderr, flush=True)
    server = BackgroundServer(app, listener)

    def end_with_server(now: float) -> None:
        if not server.running:
            host.status = 1

    def close(now: float) -> None:
        client.closed = True
        server.stop()

    host.every(1.0, end_with_server)
    host.at_exit(close)


def _hear_heartbeats(host: "Host", live: "LiveModel") -> None:
    from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus

    from rmfs_ros.ros.health import DIAGNOSTICS, status_name

    nodes = {status_name(name): name for name in live.nodes}

    def hear(array: Any) -> None:
        for status in array.status:
            if status.name in nodes:
                live.hear_node(nodes[status.name], "" if status.level == DiagnosticStatus.OK else status.message)

    host.node.create_subscription(DiagnosticArray, DIAGNOSTICS, hear, 100)


def main() -> int:
    return run_node(CONSOLE, build)


if __name__ == "__main__":
    raise SystemExit(main())
