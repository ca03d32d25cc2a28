"""What the test of a forecast found."""

from dataclasses import dataclass

from analytics.core import Instant, Result, Table, detail
from analytics.forecast import report
from analytics.forecast.alarms import AlarmList
from analytics.forecast.curves import Curve
from analytics.forecast.experiment import Kind, Parameter
from analytics.forecast.maps import Maps
from analytics.forecast.settings import ForecastSettings
from analytics.forecast.trials import Group


@dataclass(frozen=True)
class Target:
    """`mu` is the share of space-time under the narrowest alarm by the rate that catches it."""

    time: Instant
    latitude: float
    longitude: float
    magnitude: float
    main_shock: bool
    rate: float
    """For a list of alarms, 1 if it was caught and 0 if not."""
    mu: float
    ratio: float | None
    ratio_mu: float | None


@dataclass(frozen=True, kw_only=True, eq=False)
class ForecastTest(Result):
    settings: ForecastSettings
    kind: Kind
    targets: int
    main_shocks: int
    outside: int
    reference_events: int
    curves: tuple[Curve, ...]
    """The first is the rate on all targets."""
    other_measure: tuple[Curve, ...]
    control: tuple[Curve, ...]
    parameters: tuple[Parameter, ...]
    target_events: tuple[Target, ...]
    forecast: Maps | AlarmList = detail()
    symbol: str = detail()

    def curves_of(self, group: Group) -> list[Curve]:
        """The group's curve for each score; none if it has no targets."""
        return [curve for curve in self.curves if curve.group == group]

    def group_label(self, group: Group) -> str:
        split = f"{self.settings.split_mag:g}"
        labels = {"larger": f"{self.symbol} > {split}", "smaller": f"{self.symbol} ≤ {split}"}
        return {"all": "all targets", "main-shocks": "main shocks", **labels}[group]

    def finding(self) -> str:
        return report.verdict(self, self.curves[0])

    def tables(self) -> list[Table]:
        tables = [
            report.skill_table(self, [*self.curves, *self.other_measure]),
            report.gain_table(self, self.curves),
            report.control_table(self),
            report.parameter_table(self),
            report.target_table(self),
        ]
        return [table for table in tables if table.rows]
