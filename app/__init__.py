"""The dashboard and the command."""

import atexit
import gc
import os

# At the default of 700, collecting while the libraries load takes a good part of a start.
gc.set_threshold(50_000)
# Otherwise Python collects all that was imported before it ends: a quarter of a short command's time.
atexit.register(gc.freeze)
# Our matrices are small, and BLAS's idle threads spin on the cores that requests and kernels need.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
