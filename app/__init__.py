"""The dashboard and the command."""

import gc

# At the default of 700, collecting while the libraries load takes a good part of a start.
gc.set_threshold(50_000)
