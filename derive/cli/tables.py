"""Results for people. Users' text is never read as Rich markup, and no number is cut or folded."""

from collections.abc import Sequence
from decimal import Decimal

from rich import box
from rich.console import Console
from rich.table import Table

import derive
from derive.emit.text import printable

_SHOWN_DIGITS = 9  # two fewer than a kernel is checked to
_SPEEDS = {"rad_s": "rad/s", "hz": "Hz", "rpm": "rpm"}


def _show(headings: list[str], rows: list[list[str]], *, left: int = 0) -> None:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False)
    for number, heading in enumerate(headings):
        table.add_column(heading, justify="left" if number < left else "right")
    for row in rows:
        table.add_row(*row)
    Console(markup=False, highlight=False, emoji=False, width=100_000).print(table)


def _short(speed: float | Decimal) -> str:
    """Never more digits than a reference answer has."""
    if isinstance(speed, Decimal) and len(speed.as_tuple().digits) <= _SHOWN_DIGITS:
        return str(speed)
    return f"{float(speed):#.{_SHOWN_DIGITS}g}"


def show_solution(shaft: derive.Shaft, solution: derive.Solution, *, all_digits: bool = False) -> None:
    print(printable(shaft.title))
    planes = any(mode.plane for mode in solution.modes)
    headings = ["Mode", *["Plane"] * planes]
    labels = [[str(mode.index), *[str(mode.plane)] * planes] for mode in solution.modes]
    speeds = [[(str if all_digits else _short)(getattr(m, key)) for key in _SPEEDS] for m in solution.modes]
    if any(len(row[0]) > 22 for row in speeds):  # too wide to stand side by side
        for label, row in zip(labels, speeds, strict=True):
            print(f"Mode {', plane '.join(label)}")
            print(
                *(f"  {unit:<5} {text}" for unit, text in zip(_SPEEDS.values(), row, strict=True)), sep="\n"
            )
    elif speeds:
        _show([*headings, *_SPEEDS.values()], [a + b for a, b in zip(labels, speeds, strict=True)])
    if solution.rigid_body_modes:
        print(f"Rigid-body modes per plane, not listed: {solution.rigid_body_modes}.")
    for note in solution.notes:
        print(note)


def show_build(shaft: derive.Shaft, result: "derive.Build") -> None:
    show_solution(shaft, result.reference)
    if (error := result.check.errors.get("natural_frequencies")) is not None:
        print(f"The kernel agrees with the reference: its frequencies differ by at most {error:.1e}.")
    for path in result.files:
        print(f"Wrote {path}")


def show_checks(checks: Sequence["derive.Check"]) -> None:
    def error(check: "derive.Check", function: str) -> str:
        return f"{check.errors[function]:.1e}" if function in check.errors else "-"

    rows = [
        [c.name, "ok" if c.passed else "FAILED", error(c, "natural_frequencies"), error(c, "mode_shape")]
        for c in checks
    ]
    _show(["Kernel", "Result", "Frequencies", "Mode shapes"], rows, left=2)
