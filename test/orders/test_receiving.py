from rmfs_ros.generate.blocks import BlockPlan, block_layout
from rmfs_ros.messages.orders import JobKind, StationWork, SubmitDelivery
from rmfs_ros.messages.stations import PickDone
from rmfs_ros.messages.tasks import FleetUpdate, PodState, PodStatus
from rmfs_ros.orders.manager import OrderManager
from support.runs import order, scenario

FLOOR = block_layout(BlockPlan(3, 5, hall_width=2, stations={"east": 1}, replenishment_stations={"west": 1}, robots=1))


def test_a_put_that_is_confirmed_just_as_it_is_taken_back_is_booked_and_not_asked_for_again():
    sent = []
    manager = OrderManager(scenario([], {}, FLOOR, replenishment={"enabled": True}), sent.append)

    def puts():
        return [work for work in sent if isinstance(work, StationWork) and work.station == "in1"][-1].picks

    manager.deliver(SubmitDelivery("d", order("d", a=10).lines), 0)
    [put] = puts()
    manager.handlers()[FleetUpdate](FleetUpdate(False, 1, (PodState(put.pod, PodStatus.UNAVAILABLE, 0, "", ""),)), 1)
    assert [other.pod != put.pod for other in puts()] == [True]
    for _ in range(2):
        manager.handlers()[PickDone](PickDone(put.pick_id, "in1", put.pod, "d", "a", 10, 0, 1, JobKind.PUT), 1)
    assert (manager.book.stock.quantity, puts()) == ({(put.pod, "a"): 10}, ())
