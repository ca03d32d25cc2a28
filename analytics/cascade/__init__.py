"""The multiplicative cascade: a model of how earthquakes grow, and of the tails that it gives."""

from analytics.cascade.run import cascade
from analytics.core import Analyses

ANALYSES: Analyses = (cascade,)
