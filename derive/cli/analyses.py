"""The commands that analyse a model. Each prints a table or JSON, and can write a CSV file and a figure."""

from typing import Annotated

import typer

import derive
from derive.analysis.results import per_rad_s
from derive.cli import tables
from derive.cli.options import (
    AnyDigits,
    Csv,
    Json,
    Lump,
    Model,
    Modes,
    Motion,
    Order,
    Outputs,
    Plot,
    Settings,
    Spin,
    TheoryFile,
    once,
    read_shaft,
)


def solve(
    model: Model,
    settings: Settings = None,
    modes: Modes = 6,
    spin: Spin = None,
    motion: Motion = "lateral",
    digits: AnyDigits = None,
    lump: Lump = None,
    theory_file: TheoryFile = None,
    as_json: Json = False,
    csv: Csv = None,
    plot: Plot = None,
) -> None:
    """Print the natural frequencies. The figure shows their mode shapes."""
    outputs, shaft = Outputs(model, as_json, csv, plot), read_shaft(model, settings, lump, theory_file)
    result = derive.solve(shaft, modes, digits=digits, spin=spin, motion=motion)
    outputs.give(result, lambda: tables.show_solution(shaft, result, all_digits=digits is not None))


def critical(
    model: Model,
    settings: Settings = None,
    modes: Modes = 6,
    order: Order = None,
    motion: Motion = "lateral",
    digits: AnyDigits = None,
    lump: Lump = None,
    theory_file: TheoryFile = None,
    as_json: Json = False,
    csv: Csv = None,
    plot: Plot = None,
) -> None:
    """Print the critical speeds. The figure shows their mode shapes."""
    outputs, shaft = Outputs(model, as_json, csv, plot), read_shaft(model, settings, lump, theory_file)
    result = derive.critical_speeds(
        shaft, modes, order=once("--order", order) or 1, digits=digits, motion=motion
    )
    outputs.give(result, lambda: tables.show_solution(shaft, result, all_digits=digits is not None))


def shapes(
    model: Model,
    settings: Settings = None,
    modes: Modes = 6,
    spin: Spin = None,
    order: Order = None,
    points: Annotated[int, typer.Option(metavar="N", help="Evenly spaced places; stations are added.")] = 41,
    motion: Motion = "lateral",
    lump: Lump = None,
    theory_file: TheoryFile = None,
    as_json: Json = False,
    csv: Csv = None,
    plot: Plot = None,
) -> None:
    """Print mode shapes: at rest, at a spin speed, or at the critical speeds of an order."""
    outputs, shaft = Outputs(model, as_json, csv, plot), read_shaft(model, settings, lump, theory_file)
    result = derive.mode_shapes(
        shaft, modes, spin=spin, order=once("--order", order), points=points, motion=motion
    )
    outputs.give(result, lambda: tables.show_shapes(shaft, result))


def campbell(
    model: Model,
    settings: Settings = None,
    up_to: Annotated[
        str | None,
        typer.Option(
            metavar="S", help='The top speed, as in "10000 rpm". By default, past the critical speeds.'
        ),
    ] = None,
    modes: Modes = 6,
    orders: Annotated[
        list[str] | None,
        typer.Option("--order", metavar="X", help="An order line; 1 by default. Repeatable."),
    ] = None,
    speeds: Annotated[int, typer.Option(metavar="N", help="How many spin speeds, from rest.")] = 51,
    spin_unit: Annotated[str, typer.Option(metavar="UNIT", help="For the spin: rpm, Hz or rad/s.")] = "rpm",
    unit: Annotated[str, typer.Option(metavar="UNIT", help="For the frequencies: Hz, rpm or rad/s.")] = "Hz",
    motion: Motion = "lateral",
    lump: Lump = None,
    theory_file: TheoryFile = None,
    as_json: Json = False,
    csv: Csv = None,
    plot: Plot = None,
) -> None:
    """Follow the frequencies as the spin rises, and find the critical speeds."""
    outputs, shaft = Outputs(model, as_json, csv, plot), read_shaft(model, settings, lump, theory_file)
    units = {"spin_unit": per_rad_s(spin_unit)[0], "unit": per_rad_s(unit)[0]}
    result = derive.campbell(shaft, up_to, modes, orders=orders or ["1"], speeds=speeds, motion=motion)
    outputs.give(result, lambda: tables.show_campbell(result, **units), **units)


def map_(
    model: Model,
    settings: Settings = None,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=RANGE", help="A parameter and its values, as in k=1e5:1e9:20:log."),
    ] = None,
    stiffness: Annotated[
        str | None,
        typer.Option(
            metavar="RANGE", help="Instead, one stiffness for every bearing. By default, soft to rigid."
        ),
    ] = None,
    modes: Modes = 6,
    order: Order = None,
    spin: Annotated[
        str | None, typer.Option(metavar="S", help="Map the natural frequencies at this spin; 0 is at rest.")
    ] = None,
    unit: Annotated[str, typer.Option(metavar="UNIT", help="For the speeds: rpm, Hz or rad/s.")] = "rpm",
    motion: Motion = "lateral",
    lump: Lump = None,
    theory_file: TheoryFile = None,
    as_json: Json = False,
    csv: Csv = None,
    plot: Plot = None,
) -> None:
    """Print the critical speeds against bearing stiffness, or against any parameter."""
    outputs, shaft = Outputs(model, as_json, csv, plot), read_shaft(model, settings, lump, theory_file)
    if vary is not None and stiffness is not None:
        raise derive.InputError("give --vary or --stiffness, but not both")
    name, _, values = (once("--vary", vary) or "").partition("=")
    unit, parameter = per_rad_s(unit)[0], None if vary is None else name.strip()
    result = derive.critical_speed_map(
        shaft, parameter, values or stiffness, modes, order=once("--order", order), spin=spin, motion=motion
    )
    outputs.give(result, lambda: tables.show_map(result, unit), unit=unit)
