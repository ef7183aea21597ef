"""Read and validate a model: from a file to an exact `Shaft` in SI."""
