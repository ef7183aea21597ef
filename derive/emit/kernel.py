"""Kernels: stand-alone NumPy modules, each the element kernels plus a table of the model."""

import shlex
import textwrap
from typing import Any

from derive.emit.elements import element_source
from derive.emit.equations import equation_text
from derive.emit.render import render
from derive.emit.text import printable
from derive.emit.values import PythonValues
from derive.model.chain import Mark, marks
from derive.model.shaft import PLANES, Parameter, Point, Section, Shaft
from derive.symbolic.elements import elements_of
from derive.symbolic.equation import derive_equations

_MOST_EQUATION_LINES = 40

_USAGE = """\
Frequencies are in rad/s, at rest, and everything else is in SI. All arguments broadcast. An invalid
design gives NaN for itself alone, with one warning. An infinite stiffness is a rigid support.

Where the planes x and y behave alike, a frequency is listed once; where they differ, those of both are
listed. Pass `plane` to follow one of them through a sweep."""


def kernel_source(shaft: Shaft, command: str | None = None) -> str:
    """The text of `kernel.py`. `command`, for its header, regenerates it; by default `derive build`."""
    names = [parameter.name for parameter in shaft.parameters]
    values = PythonValues(shaft)
    tables = {plane: [_row(mark, values) for mark in marks(shaft, plane)] for plane in PLANES}
    if tables["x"] == tables["y"]:
        del tables["y"]
    return render(
        "kernel/model.py.j2",
        shaft.title,
        command or regenerating_command(shaft, "build"),
        description=_description(shaft),
        parameters=[_argument(parameter, shaft) for parameter in shaft.parameters],
        call=", ".join(names),
        signature=", ".join(f"{name}: _Real" for name in names),
        tables=tables,
        conditions=_conditions(shaft, values),
        **element_source(elements_of(shaft.theory)),
    )


def element_kernel_source(theory: str) -> str:
    source = element_source(elements_of(theory))
    return render("kernel/any_table.py.j2", f"the {source['theory']} energies", "derive generate", **source)


def regenerating_command(shaft: Shaft, verb: str, *extra: str) -> str:
    origin = shaft.origin
    if origin.file_name is None:
        return f"derive.{'write_report' if verb == 'report' else verb}(shaft, out), on a model made in Python"
    options = [part for name, value in origin.overrides.items() for part in ("--set", f"{name}={value}")]
    options += ["--lump", str(origin.lump)] if origin.lump else []
    return shlex.join(["derive", verb, origin.file_name, *options, *extra, "--out", "DIR"])


def _argument(parameter: Parameter, shaft: Shaft) -> dict[str, Any]:
    """A parameter that is defined by others follows them, unless it is passed."""
    derived = parameter.default.parameters and PythonValues(shaft, "_real({})").value(parameter.default)
    return {
        "name": parameter.name,
        "default": None if derived else float(parameter.value),
        "derived": derived,
    }


def _row(mark: Mark, values: PythonValues) -> str:
    gap = values.value(mark.gap, is_gap=True)
    if mark.item is None:
        return f"({gap}, None)"
    fields = {name: values.value(v) for name, v in mark.item._asdict().items() if not isinstance(v, bool)}
    if isinstance(mark.item, Point):
        fields |= {"stiffness": "np.inf"} if mark.item.holds_deflection else {}
        fields |= {"rotational_stiffness": "np.inf"} if mark.item.holds_slope else {}
        fields = {name: value for name, value in fields.items() if value != "0.0"}
    record = "_Section" if isinstance(mark.item, Section) else "_Point"
    return f"({gap}, {record}({', '.join(f'{name}={value}' for name, value in fields.items())}))"


def _conditions(shaft: Shaft, values: PythonValues) -> list[str]:
    """The model's own sign checks, and that no parameter is NaN or, unless it is a stiffness, infinite."""
    points = [point for station in shaft.stations for point in station.points.values()]
    finite = [v for segment in shaft.segments for v in (segment.length, *segment.sections["x"])]
    finite += [station.at for station in shaft.stations] + [v for p in points for v in (p.mass, p.inertia)]
    names = sorted(frozenset().union(*(value.parameters for value in finite)))
    signs = [f"({values.value(c.value)} {'>=' if c.zero_allowed else '>'} 0)" for c in shaft.conditions]
    return [*dict.fromkeys(signs), *(f"np.isfinite({name})" for name in names)]


def _description(shaft: Shaft) -> str:
    paragraphs = [textwrap.fill(printable(shaft.title), 100) or "Shaft"]
    equation = "\n\n".join(map(equation_text, derive_equations(shaft)))
    if equation.count("\n") > _MOST_EQUATION_LINES:
        equation = "The frequency equation is long: `derive equation` prints it."
    paragraphs.append(equation)
    if shaft.parameters:
        rows = [
            f"    {p.name} = {printable(p.given)}" + (f"  [{p.dimension.unit or 1}]" if p.dimension else "")
            for p in shaft.parameters
        ]
        paragraphs.append(
            "\n".join(["Parameters, with their defaults and the units to pass them in:", *rows])
        )
    return "\n\n".join([*paragraphs, _USAGE])
