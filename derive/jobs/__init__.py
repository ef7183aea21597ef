"""One function for each command: they join the stages, and compute nothing themselves."""
