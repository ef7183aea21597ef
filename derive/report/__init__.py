"""LaTeX documents: the report of a model, and the equation catalogue."""
