"""The service or topic by which a driver works its base's lift, and the topic on which the lift answers."""

from typing import Any

from rclpy.node import Node
from sensor_msgs.msg import JointState
from std_msgs.msg import Bool, Float64, Float64MultiArray
from std_srvs.srv import SetBool

from rmfs_ros.drivers.base.lift import Lift
from rmfs_ros.drivers.base.plain_lift import PlainLift
from rmfs_ros.messages.lift import LiftState, SetLift
from rmfs_ros.messages.replies import Code
from rmfs_ros.ros.base.subscribing import SHARED, Subscriber
from rmfs_ros.ros.convert import from_ros, ros_type, to_ros
from rmfs_ros.settings.base_driver import BaseEntry, BaseTopics

COMMAND_TYPES = {kind.__name__: kind for kind in (Bool, Float64, Float64MultiArray)}


class LiftLink:
    """`name` is the service's or the topic's."""

    def __init__(self, node: Node, subscriber: Subscriber, entry: BaseEntry, topics: BaseTopics, lift: Lift) -> None:
        self._entry, self._lift = entry, lift
        self._client: Any = None
        self._publisher: Any = None
        self._asking: Any = None
        self.name = topics.lift_command if entry.lift in COMMAND_TYPES else topics.lift_service
        if entry.lift == "none":
            return
        if entry.lift in COMMAND_TYPES:
            self._publisher = node.create_publisher(COMMAND_TYPES[entry.lift], self.name, 1)
        else:
            self._client = node.create_client(SetBool if entry.lift == "SetBool" else ros_type(SetLift), self.name)
        topic, plain = topics.lift_state, lift.plain
        if plain is None:
            subscriber.listen(ros_type(LiftState), topic, "a state", lambda state: lift.hear(from_ros(state)))
        elif entry.lift_feedback == "Bool":
            subscriber.listen_to_rare(Bool, topic, "a state", lambda state: plain.hear_switch(state.data))
        else:
            subscriber.listen(JointState, topic, "a state", lambda state: self._on_joints(plain, state), SHARED)

    @property
    def is_there(self) -> bool:
        if self._publisher:
            return bool(self._publisher.get_subscription_count())
        return self._client is None or bool(self._client.service_is_ready())

    def ask(self, raised: bool) -> None:
        if self._asking is not None:
            self._client.remove_pending_request(self._asking)
            self._asking = None
        if not self.is_there:
            self._lift.refused(f"nobody {'listens to' if self._publisher else 'serves'} {self.name}")
        elif self._publisher:
            height = self._entry.lift_positions[raised]
            data = {"Bool": raised, "Float64": height, "Float64MultiArray": [height]}[self._entry.lift]
            self._publisher.publish(self._publisher.msg_type(data=data))
        elif self._client:
            request = SetBool.Request(data=raised) if self._entry.lift == "SetBool" else to_ros(SetLift(raised))
            self._asking = self._client.call_async(request)

    def take_answer(self) -> None:
        if self._asking is not None and self._asking.done():
            reply, self._asking = self._asking.result(), None
            if not (reply.success if self._entry.lift == "SetBool" else reply.code in (Code.OK, Code.UNCHANGED)):
                self._lift.refused(f"the lift refused: {reply.message or 'no cause given'}")

    def _on_joints(self, plain: PlainLift, state: Any) -> None:
        if (height := dict(zip(state.name, state.position)).get(self._entry.lift_joint)) is not None:
            plain.hear_height(height, *self._entry.lift_positions)
