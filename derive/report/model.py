"""The report of one model: its data, the derivation, the equation, the results and the check."""

from collections.abc import Mapping
from decimal import Context, Decimal
from types import ModuleType
from typing import Any

import sympy as sp

from derive.analysis.results import Solution
from derive.emit.equations import equation_latex
from derive.emit.mathematics import decimal_latex, latex_name, latex_unit
from derive.emit.render import render
from derive.model.exact import Exact
from derive.model.shaft import PLANES, Shaft, Station
from derive.report import figures
from derive.report.derivation import derivation
from derive.symbolic.elements import elements_of
from derive.symbolic.equation import derive_equations

_TABLE_DIGITS = 8
_MOST_REFERENCE_DIGITS = 40  # more would not fit a line; reference.json has them all


def report_source(
    shaft: Shaft,
    kernel: ModuleType,
    reference: Solution,
    errors: list[tuple[str, float, float]],
    command: str,
) -> str:
    """`errors` holds each kernel function with its error and the error allowed."""
    doubles = kernel.natural_frequencies(len(reference.modes))
    modes = [
        {
            "index": mode.index,
            "plane": mode.plane,
            "speeds": [_rounded(speed, _TABLE_DIGITS) for speed in (mode.rad_s, mode.hz, mode.rpm)],
            "reference": _rounded(mode.rad_s, _MOST_REFERENCE_DIGITS),
            "error": decimal_latex(abs(Decimal(double) / Decimal(mode.rad_s) - 1), 1),
        }
        for mode, double in zip(reference.modes, doubles, strict=True)
    ]
    return render(
        "latex/report.tex.j2",
        shaft.title,
        command,
        title=shaft.title,
        lump=shaft.origin.lump,
        sketch=figures.sketch(shaft),
        **_data(shaft),
        derivation=derivation(elements_of(shaft.theory)),
        equations=[equation_latex(equation) for equation in derive_equations(shaft)],
        modes=modes,
        two_planes=any(mode.plane for mode in reference.modes),
        rigid_body_modes=reference.rigid_body_modes,
        notes=reference.notes,
        shapes=figures.mode_shapes(shaft, kernel, reference),
        errors=[
            (name, decimal_latex(error, 1), decimal_latex(allowed, 1)) for name, error, allowed in errors
        ],
    )


def _rounded(number: float | Decimal, digits: int) -> str:
    """With its final zeros, which are digits too."""
    mantissa, _, exponent = str(Context(prec=digits).create_decimal(number)).partition("E")
    return mantissa + (rf" \times 10^{{{int(exponent)}}}" if exponent else "")


def _data(shaft: Shaft) -> dict[str, Any]:
    """Each table as the user wrote it, beside what it comes to in SI."""
    data = shaft.origin.data

    def number(value: Exact) -> str:
        return decimal_latex(sp.Rational(shaft.value_of(value)))

    def given(table: Mapping[str, Any]) -> list[tuple[str, str]]:
        return [(key.replace("_", " "), str(value)) for key, value in table.items() if key != "type"]

    parameters = [
        (
            latex_name(p.name),
            p.given,
            number(Exact.named(p.name)),
            latex_unit(p.dimension.unit if p.dimension else ""),
        )
        for p in shaft.parameters
    ]
    segments = [
        {
            "given": given(table),
            "length": number(segment.length),
            "EI": list(dict.fromkeys(number(segment.sections[plane].EI) for plane in PLANES)),
            "mu": number(segment.sections["x"].mu),
        }
        for table, segment in zip(data["segment"], shaft.segments, strict=True)
    ]
    tables = [*data.get("support", []), *data.get("disk", [])]
    stations = [
        {"kind": station.kind, "at": number(station.at), "given": given(table), "rigid": _rigid_in(station)}
        for table, station in zip(tables, shaft.stations, strict=False)
    ]
    stations += [
        {"kind": "lumped mass", "at": number(s.at), "given": [], "mass": number(s.points["x"].mass)}
        for s in shaft.stations[len(tables) :]
    ]
    material = given(data.get("material", {}))
    return {"parameters": parameters, "material": material, "segments": segments, "stations": stations}


def _rigid_in(station: Station) -> list[str]:
    return [plane for plane in PLANES if station.points[plane].holds_deflection]
