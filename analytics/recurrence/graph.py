import math
from dataclasses import dataclass

import numpy as np

from analytics.catalog import Catalog
from analytics.catalog.magnitudes import Scale, bin_centres, to_bins
from analytics.core import (
    Column,
    FloatArray,
    IntArray,
    QuakelensError,
    Result,
    Settings,
    Table,
    analysis,
    detail,
    setting,
)


class RecurrenceSettings(Settings):
    mc: float | None = setting(
        None, "Mc", "Completeness magnitude; estimated if left empty.", step=0.1, ge=-20, le=30
    )
    bin: float = setting(0.1, "Magnitude step", "Width of the magnitude bins.", ge=0.001, le=1)


@dataclass(frozen=True, kw_only=True)
class Recurrence(Result):
    n: int
    mc: float
    b: float
    b_error: float
    scale: Scale = detail()
    centres: FloatArray = detail()
    counts: IntArray = detail()

    def finding(self) -> str:
        slope = f"{self.scale.slope} = {self.b:.3f} ± {self.b_error:.3f}"
        return f"{slope}, from {self.n:,} events at or above {self.scale.symbol}c = {self.mc:g}."

    def tables(self) -> list[Table]:
        columns = [
            Column("Estimator"),
            Column(self.scale.slope, ".4f"),
            Column("Error", ".4f"),
            Column("n", ",d"),
        ]
        return [Table("Estimates", columns, [("Tinti–Mulargia", self.b, self.b_error, self.n)])]


@analysis("recurrence", needs=("magnitude",))
def recurrence(catalog: Catalog, settings: RecurrenceSettings) -> Recurrence:
    """The frequency–magnitude distribution, its completeness magnitude and its slope."""
    step = settings.bin
    bins = to_bins(catalog.magnitude, step)
    occupied, counts = np.unique(bins, return_counts=True)
    mc = occupied[counts.argmax()] * step + 0.2 if settings.mc is None else settings.mc
    mc_bin = to_bins(np.array([mc]), step)[0]
    excess = (bins[bins >= mc_bin] - mc_bin) * step
    if excess.size < 2 or excess.min() == excess.max():
        raise QuakelensError("b cannot be estimated: it needs different magnitudes at or above Mc.")
    b = math.log10(1 + step / excess.mean()) / step
    mc = round(float(mc_bin * step), 10)
    return Recurrence(
        settings=settings.resolved(mc=mc),
        n=excess.size,
        mc=mc,
        b=b,
        b_error=math.log(10) * b**2 * math.sqrt(excess.var(ddof=1) / excess.size),
        scale=catalog.scale,
        centres=bin_centres(occupied, step),
        counts=counts,
    )
