"""The tests run on every core already, and threads within each would only get in each other's way."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
