"""Models and results in Jupyter."""


class Displayed:
    """It shows itself as a report would, with formulas, tables and diagrams."""

    def _repr_html_(self) -> str:
        from derive.report.notebook import html_of  # it loads SymPy

        return html_of(self)
