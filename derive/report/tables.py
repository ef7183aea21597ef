"""Results as the cells of a document's tables."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from derive.analysis.diagrams import Campbell, SpeedMap
from derive.analysis.estimates import Estimates
from derive.analysis.pulsating import PulsatingRegions
from derive.analysis.responses import Response
from derive.analysis.results import UNITS, Mode, Solution
from derive.analysis.stabilities import Stability
from derive.emit.mathematics import decimal_latex, latex_name, latex_unit, rounded_latex
from derive.emit.text import latex_text

_MOST_MAP_MODES = 6


class Table(NamedTuple):
    """The arguments of the macro `table`."""

    columns: str
    headings: list[str]
    rows: list[list[str]]
    name: str
    caption: str


def cell(number: Any, digits: int = 6) -> str:
    if number is None or math.isnan(number):
        return "--"
    return r"$\infty$" if math.isinf(number) else f"${rounded_latex(number, digits)}$"


def _modes(modes: Sequence[Mode], letter: str, name: str, caption: str) -> Table:
    kinds = [kind for kind in ("plane", "whirl") if any(getattr(mode, kind) for mode in modes)]
    rows = [
        [
            str(mode.index),
            *(f"${mode.plane}$" if kind == "plane" else mode.whirl or "--" for kind in kinds),
            *(cell(speed, 8) for speed in (mode.rad_s, mode.hz, mode.rpm)),
        ]
        for mode in modes
    ]
    headings = ["Mode", *map(str.title, kinds), f"${letter}$, rad/s", "$f$, Hz", "$n$, rpm"]
    return Table(f"r{'c' * len(kinds)}rrr", headings, rows, name, caption)


def modes_table(solution: Solution) -> Table:
    letter, name = (r"\Omega", "critical-speeds") if solution.order else (r"\omega", "frequencies")
    return _modes(solution.modes, letter, name, f"{solution.subject}.")


def gravity_table(result: Stability) -> Table:
    return _modes(result.gravity_criticals, r"\Omega", "gravity-critical-speeds", "Gravity critical speeds.")


def bands_table(result: Stability) -> Table:
    rows = [
        [
            b.kind,
            cell(b.from_rpm),
            cell(b.to_rpm),
            cell(b.from_rad_s),
            cell(b.to_rad_s),
            cell(b.peak_growth_per_s, 4),
        ]
        for b in result.bands
    ]
    headings = ["Kind", "From, rpm", "To, rpm", "From, rad/s", "To, rad/s", "Peak growth, 1/s"]
    return Table("lrrrrr", headings, rows, "unstable-bands", "Bands of unstable speed.")


def crossings_table(diagram: Campbell) -> Table:
    rows = [
        [
            f"${decimal_latex(c.order)}$",
            str(c.branch or "--"),
            c.whirl or "--",
            *map(cell, (c.rad_s, c.hz, c.rpm)),
        ]
        for c in diagram.criticals
    ]
    headings = ["Order", "Branch", "Whirl", r"$\Omega$, rad/s", "$f$, Hz", "$n$, rpm"]
    return Table("rrcrrr", headings, rows, "crossings", "Critical speeds in the Campbell diagram.")


def map_label(result: SpeedMap) -> str:
    name = "Stiffness" if result.parameter == "stiffness" else f"${latex_name(result.parameter)}$"
    return name + f", ${latex_unit(result.unit)}$" * bool(result.unit)


def map_table(result: SpeedMap) -> Table:
    most = min(_MOST_MAP_MODES, max(len(solution.modes) for solution in result.solutions))
    rows = [
        [
            f"${decimal_latex(value, 4)}$",
            *(cell(s.modes[n].rpm if s.modes[n:] else None, 5) for n in range(most)),
        ]
        for value, s in zip(result.values.tolist(), result.solutions, strict=True)
    ]
    headings = [map_label(result), *(f"$n_{n + 1}$, rpm" for n in range(most))]
    return Table("r" * (most + 1), headings, rows, "map", f"{result.solutions[0].subject}.")


def peaks_table(response: Response) -> Table:
    margins = response.running_rad_s is not None
    rows = [
        [latex_text(p.probe), cell(p.rpm, 5), cell(1e6 * p.amplitude, 4), cell(p.amplification, 3)]
        + [cell(100 * (p.separation_margin or 0), 3)] * margins
        for p in response.peaks
    ]
    headings = ["Place", "$n$, rpm", r"Amplitude, \textmu m", "Amplification"] + [r"Margin, \%"] * margins
    return Table("lrrr" + "r" * margins, headings, rows, "response-peaks", "Peaks of the unbalance response.")


def regions_table(chart: PulsatingRegions) -> Table:
    def edge(rad_s: float, error: float) -> str:
        """With no more digits than its error allows."""
        return cell(rad_s * UNITS["Hz"], max(1, int(-math.log10(error))) if error > 1e-6 else 5)

    rows = [
        [
            f"${decimal_latex(beta, 4)}$",
            *(edge(r.rad_s[n, side], r.error[n, side]) for r in chart.regions for side in (0, 1)),
        ]
        for n, beta in enumerate(chart.betas.tolist())
    ]
    edges = [heading for r in chart.regions for heading in (f"{r.name.title()}: from, Hz", "to, Hz")]
    return Table(
        "r" * (1 + len(edges)), [r"$\beta$", *edges], rows, "pulsating-regions", "Regions of instability."
    )


def estimates_table(result: Estimates) -> Table:
    rows = [
        [
            e.title + f", ${e.plane}$" * bool(e.plane),
            *map(cell, (e.rad_s, e.hz, e.rpm)),
            cell(100 * e.error, 3),
        ]
        for e in result.rows
    ]
    headings = ["Method", r"$\omega$, rad/s", "$f$, Hz", "$n$, rpm", r"Error, \%"]
    return Table("lrrrr", headings, rows, "estimates", "Estimates of the first frequency.")
