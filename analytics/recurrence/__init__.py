"""The recurrence graph: completeness and the Gutenberg–Richter law."""

from analytics.core import Analyses
from analytics.recurrence.graph import recurrence

ANALYSES: Analyses = (recurrence,)
