"""Stationarity: whether the distribution of magnitudes or intervals changes, over what window, and when."""

from analytics.core import Analyses
from analytics.stationarity.levels import stationarity

ANALYSES: Analyses = (stationarity,)
