"""A model or a result as a piece of HTML, for Jupyter."""

from typing import Any

from derive.analysis.diagrams import Campbell, SpeedMap
from derive.analysis.estimates import Estimates
from derive.analysis.pulsating import PulsatingRegions
from derive.analysis.responses import Response
from derive.analysis.results import Solution, source_of
from derive.analysis.shapes import ModeShapes
from derive.analysis.stabilities import Stability
from derive.emit.render import render_part
from derive.model.shaft import Shaft
from derive.report import diagrams, figures, tables
from derive.report.data import data_tables
from derive.report.html.page import html_page


def html_of(shown: Any) -> str:
    if isinstance(shown, Shaft):
        latex = render_part(
            "latex/notebook.tex.j2", title=shown.title, drawings=[figures.sketch(shown)], tables=[], notes=[]
        )
        latex += "\n\n" + render_part("latex/data.tex.j2", **data_tables(shown))
    else:
        latex = getattr(shown, "latex_with_legend", None) or _result(shown)
    return html_page(latex, "", whole=False).text


def _result(result: Any) -> str:
    drawings: list[Any] = []
    listed = []
    match result:
        case Solution():
            listed = [tables.modes_table(result)]
        case ModeShapes():
            drawings = [figures.mode_shapes(source_of(result.solution).shaft, result)] * bool(len(result.x))
            result = result.solution
        case Campbell():
            drawings, listed = [diagrams.campbell_plot(result)], [tables.crossings_table(result)]
        case SpeedMap():
            drawings, listed = [diagrams.map_plot(result)], [tables.map_table(result)]
        case Stability():
            drawings, listed = (
                [diagrams.growth_plot(result)],
                [tables.bands_table(result), tables.gravity_table(result)],
            )
        case Response():
            drawings, listed = list(diagrams.response_plots(result).values()), [tables.peaks_table(result)]
        case PulsatingRegions():
            drawings, listed = [diagrams.regions_plot(result)], [tables.regions_table(result)]
        case Estimates():
            listed = [tables.estimates_table(result)]
    title = result.subject if isinstance(result, Solution) else result.title
    return render_part(
        "latex/notebook.tex.j2", title=title, drawings=drawings, tables=listed, notes=result.notes
    )
