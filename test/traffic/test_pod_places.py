from rmfs_ros.messages.robots import UNKNOWN_POD
from rmfs_ros.messages.tasks import PodState, PodStatus
from rmfs_ros.traffic.pod_places import PodPlaces


class Update:
    whole = False

    def __init__(self, *pod):
        self.pods = [PodState(*pod)]


def test_a_robot_whose_driver_has_restarted_is_taken_to_carry_what_it_carried():
    places = PodPlaces()
    places.hear(Update("p", PodStatus.TO_STATION, 23, "r2", "s2"))
    places.hear(Update("p", PodStatus.UNAVAILABLE, 23, "", "s2"))
    assert [places.load_of(robot, UNKNOWN_POD) for robot in ("r1", "r2")] == [UNKNOWN_POD, "p"]
    places.hear(Update("p", PodStatus.AWAITING_ROBOT, 7, "r2", ""))
    assert places.load_of("r2", UNKNOWN_POD) == UNKNOWN_POD
