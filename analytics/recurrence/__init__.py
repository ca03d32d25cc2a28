"""The recurrence graph: completeness and the Gutenberg–Richter law."""

from analytics.recurrence.graph import recurrence

ANALYSES = (recurrence,)
