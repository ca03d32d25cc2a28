"""Magnitude scales and binning."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from analytics.core import FloatArray, IntArray, setting

# A few finely written values must not hide that the rest were rounded. By chance, a tenth of finer
# values lie on the coarser grid.
_SHARE_ON_GRID = 0.9
# Values that went through single precision or a unit conversion must still meet their bound.
BOUND_SLACK = 1e-6


@dataclass(frozen=True)
class Scale:
    """What a catalog's sizes are, and the words for them on axes and in sentences."""

    name: str
    axis: str
    symbol: str
    slope: str


MAGNITUDE = Scale("magnitude", "Magnitude", "M", "b")
ENERGY_CLASS = Scale("class", "Energy class K", "K", "γ")
SCALES = {scale.name: scale for scale in (MAGNITUDE, ENERGY_CLASS)}
CLASS_CONVERSION_NOTE = "Energy class was converted to magnitude by M = (K − 4)/1.8."


def moment_magnitude(moment_dyn_cm: FloatArray) -> FloatArray:
    """Mw = ⅔ (lg M₀ − 16.1)."""
    return 2 / 3 * (np.log10(moment_dyn_cm) - 16.1)


def magnitude_from_class(energy_class: FloatArray) -> FloatArray:
    return (energy_class - 4) / 1.8


def detect_step(magnitudes: FloatArray) -> float:
    """The step to which magnitudes were rounded: 0.1, 0.01, or 0 for finer data."""
    known = magnitudes[np.isfinite(magnitudes)]
    for step in (0.1, 0.01):
        on_grid = np.abs(known / step - np.rint(known / step)) < 1e-4
        if on_grid.sum() >= _SHARE_ON_GRID * known.size:
            return step
    return 0.0


def to_bins(magnitudes: FloatArray, step: float) -> IntArray:
    """Bin numbers, with halves going up: bin k is centred on k × step."""
    return np.floor(magnitudes / step + 0.5 + 1e-9).astype(np.int64)


def bin_centres(bins: IntArray, step: float) -> FloatArray:
    return np.round(bins * step, 10)


def bin_setting() -> Any:
    """The `bin: float | None` setting, by which an analysis lets the user override the detected step."""
    text = "Step to which magnitudes are rounded; 0 treats them as continuous. Detected if left empty."
    return setting(None, "Magnitude step", text, ge=0, le=1)
