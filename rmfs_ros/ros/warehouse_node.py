"""A node whose parameters show the values in force, and never change."""

from collections.abc import Mapping
from typing import Any

from rcl_interfaces.msg import ParameterDescriptor, SetParametersResult
from rclpy.node import Node
from rclpy.parameter import Parameter

from rmfs_ros.bringup.parameters import DRIVER_PARAMETERS, PARAMETERS, SIM_TIME, UNSET


class WarehouseNode(Node):
    _fixed = False

    def given(self, name: str) -> Any:
        """What the command line or a parameters file says, of any type; None if it is unset."""
        parameter = self._parameter_overrides.get(name)
        return None if parameter is None or parameter.value == UNSET else parameter.value

    def show(self, values: Mapping[str, Any]) -> None:
        """Declares these parameters, with the values that are in force."""
        self._fixed = False
        for name, value in values.items():
            if name == SIM_TIME:
                self.set_parameters([Parameter(SIM_TIME, value=value)])
                # rclpy has just subscribed for a clock that nothing here reads; the host follows /clock itself.
                for subscription in [each for each in self.subscriptions if each.topic_name.endswith("/clock")]:
                    self.destroy_subscription(subscription)
            else:
                description = (PARAMETERS | DRIVER_PARAMETERS)[name].description
                descriptor = ParameterDescriptor(description=description, read_only=True, dynamic_typing=True)
                self.declare_parameter(name, UNSET if value is None else value, descriptor, ignore_override=True)
        self._fixed = True

    def set_parameters_atomically(self, parameter_list: list[Any]) -> SetParametersResult:
        """What `ros2 param set` and `load` call. To ask for the value in force is no change."""
        if not self._fixed:
            return super().set_parameters_atomically(parameter_list)
        for each in parameter_list:
            if not self.has_parameter(each.name) or self.get_parameter(each.name).value != each.value:
                return SetParametersResult(reason=f"{each.name} is read-only; start the warehouse again to change it")
        return SetParametersResult(successful=True)
