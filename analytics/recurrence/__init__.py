"""The recurrence graph: completeness and the Gutenberg–Richter law."""

from analytics.core import Analyses
from analytics.recurrence.comparison import b_compare
from analytics.recurrence.graph import recurrence
from analytics.recurrence.mapping import b_map
from analytics.recurrence.mc_methods import compare_methods
from analytics.recurrence.series import b_series

ANALYSES: Analyses = (recurrence, compare_methods, b_series, b_map, b_compare)
