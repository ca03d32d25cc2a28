"""Imported once by the fork server, so that a job starts with the analyses and their libraries loaded."""

import numpy as np
import scipy.optimize
import scipy.signal
import scipy.stats  # noqa: F401

import app.jobs.supervisor
import app.shell.analysis_task  # noqa: F401
from analytics.catalog.geometry import Polygon
from app.pages import every_view
from app.shell.site import all_pages

all_pages()
every_view()
# The first call of any kernel loads numba's runtime.
Polygon.parse("0,0,1,0,0,1").contains(np.zeros(1), np.zeros(1))
