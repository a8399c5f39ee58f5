"""Settings of the order and pod assignment."""

from pydantic import Field

from rmfs_ros.settings.section import Section


class PlannerSettings(Section):
    budget: float = Field(2.0, gt=0, description="Solver time for one period, in seconds.")
