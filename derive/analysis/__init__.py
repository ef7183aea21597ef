"""Callers of kernels. Nothing here loads SymPy."""
