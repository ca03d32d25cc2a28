"""The strongest events: extreme-value laws, their rivals, and how little they say about Mmax."""

from analytics.core import Analyses
from analytics.tail.pareto import tail

ANALYSES: Analyses = (tail,)
