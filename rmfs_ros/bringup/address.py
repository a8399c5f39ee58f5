"""Where the console listens, and the token that it asks for."""

import errno
import ipaddress
import socket
from collections.abc import Mapping

from rmfs_ros.errors import InputError

LOOPBACK = "127.0.0.1"
DEFAULT_PORT = 8080
# Not parameters: any node can read those, and any user a command line.
TOKEN_VARIABLE = "RMFS_TOKEN"
HOSTS_VARIABLE = "RMFS_HOSTS"
_SHORTEST_TOKEN = 16
_SPARE_PORTS = 20


def is_loopback(host: str) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


def token_for(host: str, environment: Mapping[str, str]) -> str | None:
    token = environment.get(TOKEN_VARIABLE, "").strip()
    if not token and not is_loopback(host):
        raise InputError(f"host: other machines could reach {host}, so set {TOKEN_VARIABLE} to a secret token")
    if token and not (len(token) >= _SHORTEST_TOKEN and token.isascii() and token.isprintable()):
        raise InputError(f"{TOKEN_VARIABLE}: needs {_SHORTEST_TOKEN} or more printable ASCII characters")
    return token or None


def extra_hosts(environment: Mapping[str, str]) -> list[str]:
    return environment.get(HOSTS_VARIABLE, "").replace(",", " ").split()


def listen(host: str, port: int | None) -> socket.socket:
    """With no port, on the first free one from the default up. 0 leaves the choice to the system."""
    try:
        address = ipaddress.ip_address(LOOPBACK if host == "localhost" else host)
    except ValueError:
        raise InputError(f"host: {host!r} is no IP address") from None
    if port is not None and not 0 <= port <= 65535:
        raise InputError(f"port: {port} is not a number from 0 to 65535")
    family = socket.AF_INET6 if address.version == 6 else socket.AF_INET
    for number in [*range(DEFAULT_PORT, DEFAULT_PORT + _SPARE_PORTS), 0] if port is None else [port]:
        try:
            listener = socket.create_server((str(address), number), family=family, backlog=1024)
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                cause = str(error.strerror).partition(" (")[0]
                raise InputError(f"the console cannot listen on {host}, port {number}: {cause}") from None
        else:
            # Connections inherit it. Without it, the body of each answer waits 40 ms behind its headers.
            listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            return listener
    raise InputError(f"port: {port} is in use; choose another, or leave it out to get a free one")


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    if ipaddress.ip_address(host).is_unspecified:
        host = socket.gethostname()
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
