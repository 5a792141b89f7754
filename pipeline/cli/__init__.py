"""The command line: each command parses, calls and prints."""

import os

# The matrices here are small, and idle BLAS threads would spin on the core that the run's own second thread needs.
# It must be set before NumPy is loaded.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
