"""Matplotlib figures of results. They are loaded only when something is plotted."""
