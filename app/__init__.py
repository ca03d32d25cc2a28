"""The dashboard and the command."""

import gc
import os

# At the default of 700, collecting while the libraries load takes a good part of a start.
gc.set_threshold(50_000)
# Our matrices are small, and BLAS's idle threads spin on the cores that requests and kernels need.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
