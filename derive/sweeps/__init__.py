"""Runs a kernel over designs, chunk by chunk, and streams the results to a file."""
