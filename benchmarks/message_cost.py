"""CPU time to take one message off a topic: the nodes' own loop against rclpy's executor.

python benchmarks/message_cost.py
"""

import os
import time
from collections.abc import Callable

import rclpy

from rmfs_ros.bringup.domain import claim_domain
from rmfs_ros.messages.robots import RobotState
from rmfs_ros.ros.convert import ros_type
from rmfs_ros.ros.executor import Executor

MESSAGES = 4000


def main() -> None:
    domain = claim_domain(os.environ)
    os.environ.update(domain.environment)
    rclpy.init()
    node = rclpy.create_node("message_cost")
    kind, heard = ros_type(RobotState), []
    node.create_subscription(kind, "message_cost", lambda message: heard.append(None), 1000)
    publisher = node.create_publisher(kind, "message_cost", 1000)
    executor = Executor(node)

    def cost(turn: Callable[[], None], burst: int) -> float:
        spent = 0.0
        for _ in range(MESSAGES // burst):
            heard.clear()
            for _ in range(burst):
                publisher.publish(kind(robot="r1"))
            began = time.process_time()
            while len(heard) < burst:
                turn()
            spent += time.process_time() - began
        return spent / MESSAGES * 1e6

    for burst in (1, 100):
        ours, theirs = cost(lambda: executor.turn(0.0), burst), cost(executor.run_executor, burst)
        print(f"{burst:3} at a time: {ours:.0f} µs a message; rclpy's executor {theirs:.0f} µs")


if __name__ == "__main__":
    main()
