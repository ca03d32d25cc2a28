"""Imported once by the fork server, so that a job starts with the analyses and numba's runtime loaded."""

import numpy as np

import app.jobs.analysis_task  # noqa: F401
from analytics.catalog.geometry import Polygon
from app.pages import all_pages

all_pages()
Polygon.parse("0,0,1,0,0,1").contains(np.zeros(1), np.zeros(1))
