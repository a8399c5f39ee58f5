import asyncio

from rmfs_ros.console.port import Intake
from rmfs_ros.messages.queries import NewOrder, Receipt, ReceiptsReply
from rmfs_ros.messages.replies import Code


def submit_at_once(call, names):
    async def submit_all():
        intake = Intake(call)
        return await asyncio.gather(*(intake.submit([NewOrder(name, ())]) for name in names))

    return [receipt for (receipt,) in asyncio.run(submit_all())]


def test_orders_that_come_together_share_requests_and_each_gets_its_own_receipt():
    sizes, names = [], [str(number) for number in range(300)]

    async def call(request):
        sizes.append(len(request.orders))
        return ReceiptsReply(receipts=tuple(Receipt(Code.OK, order.order_id) for order in request.orders))

    assert [receipt.message for receipt in submit_at_once(call, names)] == names
    assert sizes == [250, 50]


def test_a_store_that_fails_refuses_every_order_with_its_cause():
    async def call(request):
        return ReceiptsReply(Code.STORE_FAILED, "the disk is full")

    assert submit_at_once(call, ["a", "b"]) == [Receipt(Code.STORE_FAILED, "the disk is full")] * 2
