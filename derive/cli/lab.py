"""The command for a laboratory exercise."""

from pathlib import Path
from typing import Annotated

import typer

import derive
from derive.cli.options import (
    DecimalComma,
    Force,
    Model,
    Modes,
    Out,
    Pdf,
    Settings,
    Snippets,
    Templates,
    read_shaft,
)
from derive.cli.tables import show_notes


def lab(
    model: Model,
    out: Out,
    settings: Settings = None,
    modes: Modes = 3,
    segments: Annotated[
        int | None,
        typer.Option(metavar="N", help="For Myklestad's column. By default, enough to come within 1 %."),
    ] = None,
    repeats: Annotated[
        int | None,
        typer.Option(metavar="N", help="How often each speed is measured: as in --measured, or 3."),
    ] = None,
    measured: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A CSV file of readings, for the key.")
    ] = None,
    variants: Annotated[
        int | None, typer.Option(metavar="N", help="Give each of N groups a shaft of its own.")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="S", help="The same seed gives the same variants.")] = 0,
    pdf: Pdf = True,
    templates: Templates = None,
    decimal_comma: DecimalComma = False,
    snippets: Snippets = False,
    force: Force = False,
) -> None:
    """Write a student sheet and an instructor's key for an exercise on critical speeds."""
    written = derive.write_lab(
        read_shaft(model, settings, None, None),
        out,
        modes=modes,
        segments=segments,
        repeats=repeats,
        measured=measured,
        variants=variants,
        seed=seed,
        pdf=pdf,
        templates=templates,
        decimal_comma=decimal_comma,
        snippets=snippets,
        force=force,
    )
    for path in dict.fromkeys(path if path.parent == out else path.parent for path in written.files):
        print(f"Wrote {path}")
    show_notes(written.notices)
