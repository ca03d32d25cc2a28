"""The Aftershocks page, with one module for each view."""

from app.pages.aftershocks import clusters, declustering, etas, etas_map, forecast, sequence

VIEWS = (
    sequence.VIEW,
    forecast.VIEW,
    etas.VIEW,
    etas_map.VIEW,
    clusters.VIEW,
    declustering.VIEW,
)
