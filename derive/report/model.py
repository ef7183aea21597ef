"""The report of one model: its data, the derivation, the equation, the results and the check."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Context, Decimal
from fractions import Fraction
from types import ModuleType
from typing import Any

import sympy as sp

from derive.analysis.results import Solution, source_of
from derive.emit.equations import equation_latex
from derive.emit.links import in_speeds
from derive.emit.mathematics import as_latex, decimal_latex, latex_name, latex_unit
from derive.emit.render import render
from derive.model.chain import is_slender
from derive.model.exact import ZERO, Exact
from derive.model.families import Running
from derive.model.physics import TORSION
from derive.model.shaft import PLANES, Shaft, Station
from derive.report import figures
from derive.report.derivation import derivation
from derive.report.waves import wave_derivation
from derive.symbolic.elements import elements_of
from derive.symbolic.general_equation import derive_equations
from derive.symbolic.waves import waves_of

_TABLE_DIGITS = 8
_MOST_REFERENCE_DIGITS = 40  # more would not fit a line; reference.json has them all


def report_source(
    shaft: Shaft,
    kernel: ModuleType,
    references: Sequence[Solution],
    errors: list[tuple[str, float, float]],
    command: str,
) -> str:
    """`references` are the natural frequencies and perhaps the critical speeds.

    `errors` holds each kernel function with its error and the error allowed.
    """
    reference, running = references[0], source_of(references[0]).running
    spin = {"spin": reference.spin} if any(mode.whirl for mode in reference.modes) else {}
    doubles = kernel.natural_frequencies(len(reference.modes), **spin)
    checked = [
        (
            mode.index,
            _rounded(mode.rad_s, _MOST_REFERENCE_DIGITS),
            decimal_latex(abs(Decimal(double) / Decimal(mode.rad_s) - 1), 1),
        )
        for mode, double in zip(reference.modes, doubles, strict=True)
    ]
    slender = is_slender(shaft) and not spin
    housings = any(point.housings for station in shaft.stations for point in station.points.values())
    tapers = any(segment.sections["x"].tapers for segment in shaft.segments)
    return render(
        "latex/report.tex.j2",
        shaft.title,
        command,
        title=shaft.title,
        subject=reference.subject.replace("frequencies at", "frequencies in bending, at"),
        twist=shaft.physics is TORSION,
        lump=shaft.origin.lump,
        sketch=figures.sketch(shaft),
        **_data(shaft),
        slender=slender,
        derivation=derivation(elements_of(shaft.theory))
        if slender
        else wave_derivation(waves_of(shaft.physics), housings=housings, tapers=tapers),
        equations=_equations(shaft, running),
        spinning_jump=as_latex(in_speeds(waves_of(shaft.physics).point_stiffnesses[-1])),
        frequencies=_table(reference),
        criticals=next((_table(other) for other in references if other.order), None),
        rigid_body_modes=reference.rigid_body_modes,
        notes=_without_options(reference.notes),
        shapes=figures.mode_shapes(shaft, reference),
        checked=checked,
        errors=[
            (name, decimal_latex(error, 1), decimal_latex(allowed, 1)) for name, error, allowed in errors
        ],
    )


def _equations(shaft: Shaft, running: Running) -> list[dict[str, Any]]:
    """What an earlier one has said is not said again."""
    contexts: list[dict[str, Any]] = []
    for equation in derive_equations(shaft, running):
        if equation.whirl != "backward":
            context = equation_latex(replace(equation, notes=_without_options(equation.notes)))
            if contexts and context["links"] and contexts[0]["links"]:
                context["legend"] = [row for row in context["legend"] if row not in contexts[0]["legend"]]
                context["links"] |= {
                    "is_explained": context["links"]["kinds"] == contexts[0]["links"]["kinds"]
                }
            contexts.append(context)
    return contexts


def _without_options(notes: tuple[str, ...]) -> tuple[str, ...]:
    """Advice on the command line has no place in a report."""
    return tuple(note for note in notes if "--" not in note)


def _table(solution: Solution) -> dict[str, Any]:
    kinds = [kind for kind in ("plane", "whirl") if any(getattr(mode, kind) for mode in solution.modes)]
    modes = [
        {
            "index": mode.index,
            "labels": [f"${mode.plane}$" if kind == "plane" else mode.whirl for kind in kinds],
            "speeds": [_rounded(speed, _TABLE_DIGITS) for speed in (mode.rad_s, mode.hz, mode.rpm)],
        }
        for mode in solution.modes
    ]
    return {"kinds": kinds, "modes": modes, "letter": r"\Omega" if solution.order else r"\omega"}


def _rounded(number: float | Decimal, digits: int) -> str:
    """With its final zeros, which are digits too."""
    mantissa, _, exponent = str(Context(prec=digits).create_decimal(number)).partition("E")
    return mantissa + (rf" \times 10^{{{int(exponent)}}}" if exponent else "")


def _data(shaft: Shaft) -> dict[str, Any]:
    """Each table as the user wrote it, beside what it comes to in SI."""
    data, twist = shaft.origin.data, shaft.physics is TORSION
    rigidity, inertia = ("GJ", "rhoJ") if twist else ("EI", "mu")

    def number(value: Exact) -> str:
        ends = (decimal_latex(sp.Rational(shaft.value_of(value, Fraction(end)))) for end in (0, 1))
        return r"$ to $".join(dict.fromkeys(ends))

    def text(value: Any) -> str:
        if isinstance(value, Mapping):
            return f"({'; '.join(f'{key} = {text(part)}' for key, part in value.items())})"
        if isinstance(value, list | tuple):
            return (", " if any(isinstance(part, Mapping) for part in value) else " to ").join(
                map(text, value)
            )
        return str(value).lower().replace("e+", "e") if isinstance(value, bool | Decimal) else str(value)

    def given(table: Mapping[str, Any]) -> list[tuple[str, str]]:
        return [(key.replace("_", " "), text(value)) for key, value in table.items() if key != "type"]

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
            "EI": list(
                dict.fromkeys(number(segment.sections[plane].get(rigidity, ZERO)) for plane in PLANES)
            ),
            "mu": number(segment.sections["x"].get(inertia, ZERO)),
        }
        for table, segment in zip(data["segment"], shaft.segments, strict=True)
    ]
    tables = [*data.get("support", []), *data.get("disk", []), *data.get("unbalance", [])]
    stations = [
        {"kind": station.kind, "at": number(station.at), "given": given(table), "rigid": _rigid_in(station)}
        for table, station in zip(tables, shaft.stations, strict=False)
    ]
    stations += [
        {
            "kind": "lumped inertia" if twist else "lumped mass",
            "at": number(s.at),
            "mass": number(s.points["x"].inertia if twist else s.points["x"].mass),
        }
        for s in shaft.stations
        if s.kind == "lump"
    ]
    material = given(data.get("material", {}))
    return {"parameters": parameters, "material": material, "segments": segments, "stations": stations}


def _rigid_in(station: Station) -> list[str]:
    return [plane for plane in PLANES if station.points[plane].holds_deflection]
