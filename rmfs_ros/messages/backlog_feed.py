"""Following the order manager's numbered updates without gaps."""

from rmfs_ros.controller import Send
from rmfs_ros.messages.orders import BacklogRequest, BacklogUpdate


class BacklogFeed:
    def __init__(self, node: str, send: Send) -> None:
        self._request = BacklogRequest(node)
        self._send = send
        self._asked = False
        self.revision = -1
        self.current = False

    def accept(self, update: BacklogUpdate) -> bool:
        """Whether to apply the update. After a gap none is, until the whole one that this asks for."""
        heartbeat = not (update.whole or update.orders or update.stock or update.stations)
        follows = update.revision == self.revision + 1 and not heartbeat
        repeats = update.revision == self.revision and heartbeat
        if update.whole or (self.current and (follows or repeats)):
            self.revision, self.current, self._asked = update.revision, True, False
            return True
        self.current = False
        if heartbeat or not self._asked:
            self._asked = True
            self._send(self._request)
        return False
