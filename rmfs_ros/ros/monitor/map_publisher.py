"""Publishes the map's image for RViz, once. Viewers that come later get it too."""

from array import array

from nav_msgs.msg import OccupancyGrid
from rclpy.qos import DurabilityPolicy, QoSProfile

from rmfs_ros.ros.host import Host
from rmfs_ros.ros.monitor.markers import FRAME, turn

MAP = "rmfs/map"
_HEIGHT = -0.02  # above the ground's marker, and below those of places and lanes


def publish_map(host: Host) -> None:
    grid = host.scenario.layout.image
    if grid is None:
        return
    message = OccupancyGrid(data=array("b", grid.data))
    message.header.frame_id = FRAME
    info = message.info
    info.resolution, (info.height, info.width) = grid.resolution, grid.cells.shape
    info.origin.position.x, info.origin.position.y, info.origin.position.z = *grid.origin[:2], _HEIGHT
    turn(info.origin.orientation, grid.origin[2])
    latched = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
    host.node.create_publisher(OccupancyGrid, MAP, latched).publish(message)
