"""How the console asks things of the controllers, and what their answers mean in HTTP."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence

from fastapi import HTTPException

from rmfs_ros.controller import Message
from rmfs_ros.messages.queries import NewOrder, Receipt, SubmitOrders
from rmfs_ros.messages.replies import Code

Call = Callable[[Message], Awaitable[Message]]

HTTP_STATUS = {
    Code.OK: 201,
    Code.UNCHANGED: 200,
    Code.INVALID: 422,
    Code.CONFLICT: 409,
    Code.NOT_FOUND: 404,
    Code.BUSY: 429,
    Code.STORE_FAILED: 503,
}
_GROUP = 250  # orders in one request, so that the order manager gets to the picks in between
_MAX_WAITING = 20_000
_RETRY = {"Retry-After": "1"}


class UnavailableError(HTTPException):
    def __init__(self, cause: str) -> None:
        super().__init__(503, cause, _RETRY)


def accepted(reply: Message) -> Message:
    """Raises the HTTP error for a refusal."""
    if reply.code in (Code.BUSY, Code.STORE_FAILED):
        raise HTTPException(HTTP_STATUS[reply.code], reply.message, _RETRY)
    if reply.code not in (Code.OK, Code.UNCHANGED):
        raise HTTPException(HTTP_STATUS[reply.code], reply.message)
    return reply


class Intake:
    """Orders that come while a request is under way share the next one, and so share a write to the disk."""

    def __init__(self, call: Call) -> None:
        self._call = call
        self._waiting: list[tuple[NewOrder, asyncio.Future[Receipt]]] = []
        self._sender: asyncio.Task[None] | None = None

    async def submit(self, orders: Sequence[NewOrder]) -> list[Receipt]:
        if len(self._waiting) > _MAX_WAITING:
            raise HTTPException(429, "orders come faster than they can be stored", _RETRY)
        receipts: list[asyncio.Future[Receipt]] = [asyncio.get_running_loop().create_future() for _ in orders]
        self._waiting.extend(zip(orders, receipts, strict=True))
        if self._sender is None or self._sender.done():
            self._sender = asyncio.create_task(self._send_all())
        return await asyncio.gather(*receipts)

    async def _send_all(self) -> None:
        while self._waiting:
            group, self._waiting = self._waiting[:_GROUP], self._waiting[_GROUP:]
            try:
                reply = await self._call(SubmitOrders(tuple(order for order, _ in group)))
                receipts, code, cause = reply.receipts, reply.code, reply.message
            except UnavailableError as error:
                receipts, code, cause = (), Code.STORE_FAILED, error.detail
            if not receipts:  # the rest would only wait for the same refusal
                group, self._waiting = group + self._waiting, []
                receipts = [Receipt(Code.BUSY if code == Code.BUSY else Code.STORE_FAILED, cause)] * len(group)
            for (_, future), receipt in zip(group, receipts, strict=True):
                if not future.done():
                    future.set_result(receipt)
