"""A report's further sections, each from the result of one analysis."""

from collections.abc import Iterable
from typing import Any

from derive.analysis.results import UNITS
from derive.emit.mathematics import decimal_latex
from derive.emit.render import render_part
from derive.model.chain import is_asymmetric
from derive.model.shaft import Shaft
from derive.report import diagrams, tables
from derive.report.asymmetric import forcing_context, turning_context
from derive.report.estimate import estimate_section
from derive.report.pulsating import pulsating_section


def without_options(notes: Iterable[str]) -> tuple[str, ...]:
    """Advice on the command line has no place in a report, nor has a remark on the sources."""
    return tuple(
        note.partition("; only `")[0].rstrip(".") + "."
        for note in notes
        if "--" not in note and "1963" not in note
    )


def analysis_section(shaft: Shaft, name: str, result: Any) -> str:
    if name == "estimate":
        return estimate_section(shaft, result)
    context: dict[str, Any] = {}
    match name:
        case "campbell":
            context = {"plot": diagrams.campbell_plot(result)}
        case "map":
            context = {"plot": diagrams.map_plot(result), "speeds": tables.map_table(result)}
        case "stability":
            context = {
                "plot": diagrams.growth_plot(result),
                "theory": is_asymmetric(shaft) and turning_context(),
            }
            context |= {"bands": tables.bands_table(result), "gravity": tables.gravity_table(result)}
        case "response":
            context = {"plots": diagrams.response_plots(result), "peaks": tables.peaks_table(result)}
            context |= forcing_context()
        case "pulsating":
            context = {"plot": diagrams.regions_plot(result), "regions": tables.regions_table(result)}
            context["theory"] = pulsating_section(names_kernel=False)
    return render_part(
        f"latex/section_{name}.tex.j2",
        result=result,
        notes=without_options(result.notes),
        decimal=decimal_latex,
        rpm=lambda rad_s: decimal_latex(rad_s * UNITS["rpm"]),
        **context,
    )
