"""Each command is a thin call of a public function."""

import json
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

import derive
from derive.cli import tables

app = typer.Typer(
    help="Critical speeds of shafts: equations, NumPy kernels, LaTeX reports and reference answers.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)

Model = Annotated[Path, typer.Argument(metavar="MODEL", help="A TOML model file.", show_default=False)]
Settings = Annotated[
    list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="Change a parameter. Repeatable.")
]
Lump = Annotated[
    int | None,
    typer.Option("--lump", metavar="N", help="Myklestad's model: each segment in N massless spans."),
]
Modes = Annotated[int, typer.Option("--modes", metavar="N", help="How many of the lowest modes.")]
Digits = Annotated[int, typer.Option("--digits", metavar="D", help="Significant digits of the reference.")]
Out = Annotated[
    Path, typer.Option("--out", metavar="DIR", help="The folder to write to.", show_default=False)
]
Pdf = Annotated[bool, typer.Option("--pdf/--no-pdf", help="Run pdflatex, where it is installed.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]


def _shaft(model: Path, settings: list[str] | None, lump: int | None) -> derive.Shaft:
    overrides = {}
    for setting in settings or []:
        name, equals, value = setting.partition("=")
        if not equals:
            raise derive.InputError(f'--set {setting}: write NAME=VALUE, as in --set "k=5300 lbf/in"')
        overrides[name.strip()] = value.strip()
    shaft = derive.load_model(model, overrides)
    return shaft if lump is None else derive.lump(shaft, lump)


def _print_json(content: dict[str, Any]) -> None:
    print(json.dumps(content, indent=2))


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


def _show_build(shaft: derive.Shaft, result: "derive.Build", as_json: bool) -> None:
    for notice in result.notices:
        print(notice, file=sys.stderr)
    if as_json:
        files = [str(path) for path in result.files]
        _print_json(result.reference.to_dict() | {"files": files, "kernel_errors": result.check.errors})
    else:
        tables.show_build(shaft, result)


@app.command()
def build(
    model: Model,
    out: Out,
    settings: Settings = None,
    lump: Lump = None,
    modes: Modes = 6,
    digits: Digits = 30,
    pdf: Pdf = True,
    as_json: Json = False,
) -> None:
    """Write a kernel, a report and reference answers, and check the kernel against them."""
    shaft = _shaft(model, settings, lump)
    _show_build(shaft, derive.build(shaft, out, modes=modes, digits=digits, pdf=pdf), as_json)


@app.command()
def solve(
    model: Model,
    settings: Settings = None,
    lump: Lump = None,
    modes: Modes = 6,
    digits: Annotated[
        int | None, typer.Option(metavar="D", help="Reference answers with D significant digits, all right.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Print the natural frequencies."""
    shaft = _shaft(model, settings, lump)
    solution = derive.solve(shaft, modes, digits=digits)
    if as_json:
        _print_json(solution.to_dict())
    else:
        tables.show_solution(shaft, solution, all_digits=digits is not None)


@app.command()
def equation(
    model: Model,
    settings: Settings = None,
    lump: Lump = None,
    latex: Annotated[bool, typer.Option("--latex", help="Print LaTeX.")] = False,
    as_json: Json = False,
) -> None:
    """Print the frequency equation or the characteristic polynomial."""
    if latex and as_json:
        raise derive.InputError("choose --latex or --json; the JSON holds the LaTeX too")
    equations = derive.frequency_equations(_shaft(model, settings, lump))
    if as_json:
        _print_json({"equations": [one.to_dict() for one in equations]})
    else:
        print("\n\n".join(one.latex_with_legend if latex else one.text for one in equations))


@app.command()
def report(
    model: Model,
    out: Out,
    settings: Settings = None,
    lump: Lump = None,
    modes: Modes = 6,
    digits: Digits = 30,
    pdf: Pdf = True,
    as_json: Json = False,
) -> None:
    """Write the report alone."""
    shaft = _shaft(model, settings, lump)
    _show_build(shaft, derive.write_report(shaft, out, modes=modes, digits=digits, pdf=pdf), as_json)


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


@app.command()
def verify(modes: Modes = 6, digits: Digits = 30, as_json: Json = False) -> None:
    """Check every checked-in kernel against mpmath."""
    checks = derive.verify(modes=modes, digits=digits)
    if as_json:
        _print_json({"checks": [vars(check) | {"passed": check.passed} for check in checks]})
    else:
        tables.show_checks(checks)
    if problems := [f"{check.name}: {problem}" for check in checks for problem in check.problems]:
        raise derive.CheckError("\n  ".join(["kernels disagree with the reference", *problems]))
