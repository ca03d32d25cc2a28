"""Choosing few points of many, for a curve to draw or a sample to inspect."""

import numpy as np

from analytics.core.kernels import IntArray


def evenly_spaced(stop: int, most: int, start: int = 0) -> IntArray:
    """At most `most` positions of `range(start, stop)`, from its first to its last."""
    return np.linspace(start, stop - 1, min(stop - start, most)).round().astype(np.int64)
