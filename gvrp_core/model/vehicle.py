"""The figures that every vehicle of the fleet shares."""

from dataclasses import dataclass

from gvrp_core.model.settings import Setting, Validated


@dataclass(frozen=True)
class Vehicle(Validated):
    range: float = Setting("Range", "How far a full tank goes.", unit="miles", step=10).field()
    shift: float = Setting(
        "Shift", "The longest a route may take, stops included.", unit="minutes", step=30
    ).field()
    speed: float = Setting("Speed", "Average driving speed.", unit="mph", step=5).field()
    service: float = Setting(
        "Service time", "Time spent at each customer.", unit="minutes", zero_allowed=True, step=5
    ).field()
    refuel: float = Setting(
        "Refuel time", "Time to fill the tank.", unit="minutes", zero_allowed=True, step=5
    ).field()

    @property
    def miles_per_minute(self) -> float:
        return self.speed / 60
