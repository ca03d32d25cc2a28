"""Methods that estimate the completeness magnitude Mc."""

import numpy as np

from analytics.catalog.magnitudes import to_bins
from analytics.core import FloatArray
from analytics.recurrence.b_value import binned, nearest_centre


def maximum_curvature(magnitudes: FloatArray, step: float) -> float:
    """The lowest of the fullest bins, plus 0.2. Magnitudes finer than 0.1 are counted in bins of 0.1."""
    width = max(step, 0.1)
    bins, counts = np.unique(to_bins(binned(magnitudes, step), width), return_counts=True)
    return nearest_centre(bins[counts.argmax()] * width + 0.2, step)
