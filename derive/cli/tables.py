"""Results for people. Users' text is never read as Rich markup, and no number is cut or folded."""

from collections.abc import Sequence
from decimal import Decimal

from rich import box
from rich.console import Console
from rich.table import Table

import derive
from derive.analysis.results import UNITS
from derive.emit.text import printable

_SHOWN_DIGITS = 9  # two fewer than a kernel is checked to
_SPEEDS = {"rad_s": "rad/s", "hz": "Hz", "rpm": "rpm"}


def show(headings: list[str], rows: list[list[str]], *, left: int = 0) -> None:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False)
    for number, heading in enumerate(headings):
        table.add_column(heading, justify="left" if number < left else "right")
    for row in rows:
        table.add_row(*row)
    Console(markup=False, highlight=False, emoji=False, width=100_000).print(table)


def show_notes(notes: Sequence[str]) -> None:
    for note in notes:
        print(note)


def short(speed: float | Decimal) -> str:
    """Never more digits than a reference answer has."""
    if isinstance(speed, Decimal) and len(speed.as_tuple().digits) <= _SHOWN_DIGITS:
        return str(speed)
    return f"{float(speed):#.{_SHOWN_DIGITS}g}".removesuffix(".")


def show_solution(shaft: derive.Shaft, solution: derive.Solution, *, all_digits: bool = False) -> None:
    print(printable(shaft.title))
    if solution.spin or solution.order or solution.motion != "lateral":
        print(solution.subject)
    kinds = [kind for kind in ("plane", "whirl") if any(getattr(mode, kind) for mode in solution.modes)]
    headings = ["Mode", *map(str.title, kinds)]
    labels = [[str(mode.index), *(getattr(mode, kind) or "-" for kind in kinds)] for mode in solution.modes]
    speeds = [[(str if all_digits else short)(getattr(m, key)) for key in _SPEEDS] for m in solution.modes]
    if any(len(row[0]) > 22 for row in speeds):  # too wide to stand side by side
        for label, row in zip(labels, speeds, strict=True):
            print(
                ", ".join([f"Mode {label[0]}", *(f"{k} {v}" for k, v in zip(kinds, label[1:], strict=True))])
            )
            print(
                *(f"  {unit:<5} {text}" for unit, text in zip(_SPEEDS.values(), row, strict=True)), sep="\n"
            )
    elif speeds:
        show([*headings, *_SPEEDS.values()], [a + b for a, b in zip(labels, speeds, strict=True)])
    if solution.rigid_body_modes:
        each = " per plane" if solution.motion == "lateral" else ""
        print(f"Rigid-body modes{each}, not listed: {solution.rigid_body_modes}.")
    show_notes([*solution.notes, *_checks_note(solution.modes)])


def _checks_note(modes: Sequence[derive.Mode]) -> list[str]:
    """What is proven of reference answers, and what is not."""
    weaker = [str(mode.index) for mode in modes if mode.check == "counted"]
    proven = "proven in interval arithmetic"
    counted = "bracketed by counting roots in high-precision floating point"
    if not any(mode.check for mode in modes):
        return []
    if not weaker:
        return [f"The digits and the index of each mode are {proven}."]
    if len(weaker) == len(modes):
        return [f"No mode is {proven}; each is {counted}."]
    which = f"Mode {weaker[0]} is" if len(weaker) == 1 else f"Modes {', '.join(weaker)} are"
    return [f"{which} only {counted}. The digits and the index of the others are {proven}."]


def show_shapes(shaft: derive.Shaft, shapes: derive.ModeShapes) -> None:
    show_solution(shaft, shapes.solution)
    modes = shapes.to_dict()["modes"]
    columns = {f"{m['index']}: {name}": values for m in modes for name, values in m["shape"].items()}
    rows = zip(shapes.at, *columns.values(), strict=True)
    print()
    show(
        ["At, m", *columns], [[f"{at:.6g}", *(f"{round(v, 5) + 0.0:.5f}" for v in row)] for at, *row in rows]
    )


def _cell(speed: float, whirl: str | None = None) -> str:
    return (
        f"{speed:#.7g}".removesuffix(".") if speed == speed else "-"
    ) + f" {whirl[0].upper() if whirl else ' '}"


def show_campbell(diagram: derive.Campbell, spin_unit: str, unit: str) -> None:
    print(printable(diagram.title))
    whirls = any(any(branch.whirls) for branch in diagram.branches)
    kind = "Torsional frequencies" if diagram.motion == "torsion" else "Frequencies"
    print(f"{kind} of each branch, in {unit}" + " (F, B, M: forward, backward, mixed whirl)" * whirls)
    rows = [
        [
            f"{spin * UNITS[spin_unit]:.7g}",
            *(_cell(b.rad_s[n] * UNITS[unit], b.whirls[n]) for b in diagram.branches),
        ]
        for n, spin in enumerate(diagram.spin_rad_s)
    ]
    show([f"Spin, {spin_unit}", *(f"{b.index} {b.plane or ''}" for b in diagram.branches)], rows)
    print("\nCritical speeds" + ": none in this range" * (not diagram.criticals))
    rows = [
        [
            f"{c.order:.6g}",
            str(c.branch or "-"),
            c.whirl or "-",
            *(short(getattr(c, key)) for key in _SPEEDS),
        ]
        for c in diagram.criticals
    ]
    if rows:
        show(["Order", "Branch", "Whirl", *_SPEEDS.values()], rows)
    show_notes(diagram.notes)


def show_map(result: derive.SpeedMap, unit: str) -> None:
    print(printable(result.title))
    labels = {mode.whirl or mode.plane for solution in result.solutions for mode in solution.modes} - {None}
    key = ", ".join(f"{label[0].upper()}: {label}" for label in sorted(map(str, labels)))
    print(f"{result.solutions[0].subject}, in {unit}" + f" ({key})" * bool(key))
    most = max(len(solution.modes) for solution in result.solutions)
    rows = [
        [f"{value:.6g}", *(_cell(float(m.rad_s) * UNITS[unit], m.whirl or m.plane) for m in solution.modes)]
        for value, solution in zip(result.values, result.solutions, strict=True)
    ]
    show(
        [", ".join(filter(None, [result.parameter, result.unit])), *(f"Mode {n + 1}" for n in range(most))],
        rows,
    )
    show_notes(result.notes)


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
    show(["Kernel", "Result", "Frequencies", "Mode shapes"], rows, left=2)
