"""Settings of a long shift: arriving orders, replenishment and batteries. All are off in the paper's scenario."""

from typing import Literal

from pydantic import Field

from rmfs_ros.settings.section import Id, Section


class ArrivalSettings(Section):
    per_hour: float | None = Field(None, gt=0, le=20_000, description="Draw orders at this rate, not from a file.")
    hours: float = Field(24.0, gt=0, le=48, description="For how long they arrive.")
    skus: int = Field(100, ge=1, le=100_000, description="How many SKUs they are drawn from.")


class ReplenishmentSettings(Section):
    enabled: bool = Field(False, description="Whether deliveries are stored in pods.")
    stations: list[Id] = Field([], description="Picking stations that store deliveries too.")
    pod_capacity: int = Field(60, ge=1, description="Units that a pod holds.")
    bundle: int = Field(10, ge=1, description="Units of one SKU that go into a pod together.")
    put_time: float = Field(1.0, gt=0, description="Seconds to put one unit into a pod.")
    open_bundles: int = Field(4, ge=1, description="Bundles that a replenishment station works on at once.")
    storage: Literal["random", "affinity"] = Field("random", description="Which pod a bundle goes into.")
    history: str | None = Field(None, description="File of past orders for `affinity` to learn from.")
    fill: float = Field(0.7, gt=0, le=1, description="How full pods start when a simulation has no inventory file.")
    reorder_point: float | None = Field(None, gt=0, le=1, description="Share of a SKU's first stock; unset: never.")
    lead_time: float = Field(600.0, ge=0, description="Seconds until a reorder is delivered.")


class BatterySettings(Section):
    enabled: bool = Field(False, description="Whether robots are sent to charge, and simulated ones run down.")
    range: float = Field(30_000.0, gt=0, description="Metres that an unloaded robot drives on a full battery.")
    loaded_range: float = Field(15_000.0, gt=0, description="The same with a pod.")
    lifts: float = Field(5_000.0, gt=0, description="Lifts on a full battery.")
    standby_hours: float = Field(40.0, gt=0, description="Hours that a full battery lasts at rest.")
    charge_minutes: float = Field(60.0, gt=0, description="From empty to full.")
    reserve: float = Field(0.1, ge=0, lt=1, description="Share of the charge that no plan may touch.")

    def use(self, seconds: float, unloaded_m: float, loaded_m: float, lifts: int) -> float:
        """As a share of a full battery."""
        driving = unloaded_m / self.range + loaded_m / self.loaded_range
        return seconds / (3600 * self.standby_hours) + driving + lifts / self.lifts
