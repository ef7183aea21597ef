"""Each command is a thin call of a public function."""

from typing import Annotated

import typer

import derive
from derive.cli import analyses, building, dynamics
from derive.cli.estimate import estimate
from derive.cli.importing import import_
from derive.cli.lab import lab
from derive.cli.options import (
    Json,
    Lump,
    Model,
    Motion,
    Order,
    Settings,
    Spin,
    TheoryFile,
    once,
    print_json,
    read_shaft,
)
from derive.cli.pulsating import pulsating
from derive.cli.sweep import sweep
from derive.cli.verifying import verify

app = typer.Typer(
    help="Critical speeds of shafts: equations, NumPy kernels, LaTeX reports and reference answers.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"shaft-derive {derive.__version__}")
        raise typer.Exit


@app.callback()
def options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    pass


app.command()(building.build)
app.command()(building.report)
for analysis in (analyses.solve, analyses.critical, analyses.shapes, analyses.campbell):
    app.command()(analysis)
app.command("map")(analyses.map_)
app.command()(dynamics.stability)
app.command()(dynamics.response)
app.command()(pulsating)
app.command()(sweep)
app.command()(estimate)
app.command()(lab)
app.command("import")(import_)


@app.command()
def equation(
    model: Model,
    settings: Settings = None,
    lump: Lump = None,
    spin: Spin = None,
    order: Order = None,
    motion: Motion = "lateral",
    theory_file: TheoryFile = None,
    latex: Annotated[bool, typer.Option("--latex", help="Print LaTeX.")] = False,
    as_json: Json = False,
) -> None:
    """Print the frequency equation or the characteristic polynomial."""
    if latex and as_json:
        raise derive.InputError("choose --latex or --json; the JSON holds the LaTeX too")
    equations = derive.frequency_equations(
        read_shaft(model, settings, lump, theory_file), spin=spin, order=once("--order", order), motion=motion
    )
    if as_json:
        print_json({"equations": [one.to_dict() for one in equations]})
    else:
        print("\n\n".join(one.latex_with_legend if latex else one.text for one in equations))


@app.command()
def generate(
    check: Annotated[bool, typer.Option("--check", help="Write nothing; fail with a diff if stale.")] = False,
) -> None:
    """Rewrite the checked-in kernels and the equation catalogue."""
    result = derive.generate(check=check)
    if check and result.stale:
        print(result.diff, end="")
        raise derive.CheckError(f"stale in generated/: {', '.join(result.stale)}. Run `derive generate`.")
    print(f"Rewrote {', '.join(result.stale)}." if result.stale else "generated/ is up to date.")


app.command()(verify)
