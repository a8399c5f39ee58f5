"""The log of stock movements. None is ever pruned, so they add up to the stock."""

from rmfs_ros.journal import Journal
from rmfs_ros.messages.stock import Movement, MovementsReply, ReadMovements
from rmfs_ros.orders.log import NumberedLog
from rmfs_ros.orders.stock import Stock


class MovementLog:
    def __init__(self, stock: Stock, journal: Journal) -> None:
        self._stock = stock
        self._log = NumberedLog(journal, "movements", Movement._asdict, lambda record: Movement(**record))

    def note_changes(self, now: float) -> None:
        for move in self._stock.moves:
            self._log.append(Movement(self._log.newest + 1, now, *move))
        self._stock.moves.clear()

    def read(self, request: ReadMovements, now: float) -> MovementsReply:
        return MovementsReply(log=self._log.name(), newest=self._log.newest, movements=self._log.after(*request))
