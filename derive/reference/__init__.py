"""High-precision answers with mpmath, from plain transfer matrices and never from minors."""
