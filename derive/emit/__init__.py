"""Expressions to source text, through `templates/`."""
