import pytest
import yaml

from rmfs_ros.bringup.supervisor import node_command
from rmfs_ros.bundled import bundled_path
from support.site_maps import save_site


@pytest.mark.ros
def test_a_viewer_that_comes_late_gets_the_maps_image_on_the_topic_that_rviz_shows(spawn, probe, tmp_path):
    from nav_msgs.msg import OccupancyGrid
    from rclpy.qos import DurabilityPolicy, QoSProfile

    displays = yaml.safe_load(bundled_path("config/warehouse.rviz").read_text())["Visualization Manager"]["Displays"]
    [topic] = [each["Topic"]["Value"] for each in displays if each["Class"] == "rviz_default_plugins/Map"]
    spawn(*node_command("monitor", {"map": str(save_site(tmp_path, (2.55, 2.55)))}))
    probe.wait_for(lambda: probe.node.count_publishers(topic))
    grids = probe.collect(OccupancyGrid, topic, QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL))
    [grid] = probe.wait_for(lambda: grids)
    assert (grid.header.frame_id, grid.info.width, grid.info.origin.position.y) == ("map", 100, -0.5)
    assert list(grid.data[30 * 100 + 34 :][:3]) == [0, 100, 0]
