"""Campbell diagrams and critical speed maps."""

from collections import Counter
from itertools import groupby

import numpy as np
from matplotlib.axes import Axes

from derive.analysis.diagrams import Campbell, SpeedMap
from derive.analysis.results import per_rad_s, source_of
from derive.figures.figure import STYLES, Sheet


def campbell_figure(diagram: Campbell, spin_unit: str, unit: str) -> Sheet:
    (spin_unit, along), (unit, up) = per_rad_s(spin_unit), per_rad_s(unit)
    twist = diagram.motion == "torsion"
    sheet = Sheet.titled(diagram.title, "Campbell diagram" + " of torsion" * twist, (8, 6))
    axes, spins = sheet.subplots(), diagram.spin_rad_s * along
    top = (diagram.complete_below_rad_s or diagram.spin_rad_s[-1]) * up * 1.04

    for branch in diagram.branches:
        for whirl, run in groupby(range(1, spins.size), key=branch.whirls.__getitem__):
            rows = list(run)
            part = slice(rows[0] - 1, rows[-1] + 1)
            axes.plot(spins[part], branch.rad_s[part] * up, **STYLES[whirl or branch.plane])
    for order in diagram.orders:
        slope = order * up / along
        end = min(spins[-1], top / slope)
        axes.plot([0, end], [0, slope * end], color="0.3", linewidth=0.9, linestyle=":")
        where = (0.97 * end, 0.97 * slope * end)
        axes.annotate(f"{order:.4g}×", where, (-3, 3), textcoords="offset points", ha="right", color="0.2")
    points = [
        (c.rad_s * along, c.order * c.rad_s * up) for c in diagram.criticals if c.order * c.rad_s * up <= top
    ]
    if points:
        axes.plot(
            *zip(*points, strict=True), "ko", markerfacecolor="white", markersize=5, label="critical speed"
        )
    _label(axes, points, spins[-1], top)
    axes.set(xlim=(0, spins[-1]), ylim=(0, top), xlabel=f"Spin speed, {spin_unit}")
    axes.set_ylabel(f"{'Torsional' if twist else 'Whirl'} frequency, {unit}")
    _finish(sheet, axes)
    return sheet


def _label(axes: Axes, points: list[tuple[float, float]], width: float, height: float) -> None:
    """Each critical speed, below its mark or else above it, where no label or other mark is in the way."""
    taken = [(x / width, y / height) for x, y in points]
    for number, (speed, _) in enumerate(points):
        x, y = taken[number]
        others = [(a, b) for a, b in taken[: len(points)] if abs(a - x) > 0.01 or abs(b - y) > 0.01]
        for at in ((x + 0.033, y - 0.024), (x - 0.033, y + 0.024)):
            clear = all(abs(at[0] - a) > 0.04 or abs(at[1] - b) > 0.03 for a, b in others)
            clear &= all(abs(at[0] - a) > 0.06 or abs(at[1] - b) > 0.028 for a, b in taken[len(points) :])
            if clear and 0.03 < at[0] < 0.97 and 0.015 < at[1] < 0.985:
                text = f"{speed:.0f}" if speed >= 1000 else f"{speed:.4g}"
                axes.text(*at, text, transform=axes.transAxes, ha="center", va="center", fontsize=8)
                taken.append(at)
                break


def map_figure(result: SpeedMap, present: float | None, unit: str) -> Sheet:
    unit, up = per_rad_s(unit)
    sheet = Sheet.titled(result.title, result.solutions[0].subject, (8, 6))
    axes, order = sheet.subplots(), np.argsort(result.values)
    values = result.values[order]
    # A curve is one rank of one family, which is continuous where the ranks of all together are not.
    curves: dict[tuple, np.ndarray] = {}
    for column, solution in enumerate(result.solutions[n] for n in order):
        ranks = Counter[str | None]()
        for mode, (_, family) in zip(solution.modes, source_of(solution).roots, strict=True):
            ranks[kind := family.name if family.name in STYLES else None] += 1
            curves.setdefault((kind, ranks[kind]), np.full(values.size, np.nan))[column] = (
                float(mode.rad_s) * up
            )
    for (kind, _), speeds in curves.items():
        axes.plot(values, speeds, marker=".", markersize=3, **STYLES[kind])
    if present is not None and values[0] <= present <= values[-1]:
        axes.axvline(present, color="0.3", linewidth=0.9, linestyle=":", label="the model's value")
    if values[0] > 0 and values[-1] > 50 * values[0] and curves:
        axes.set(xscale="log", yscale="log")
    name = "Bearing stiffness" if present is None else result.parameter
    axes.set_xlabel(", ".join(filter(None, [name, result.unit.replace("*", " ")])))
    axes.set_ylabel(f"{'Critical speed' if result.solutions[0].order else 'Natural frequency'}, {unit}")
    _finish(sheet, axes)
    return sheet


def _finish(sheet: Sheet, axes: Axes) -> None:
    axes.grid(color="0.9", linewidth=0.6, which="both")
    axes.set_axisbelow(True)
    handles, labels = axes.get_legend_handles_labels()
    if once := dict(zip(labels, handles, strict=True)):
        sheet.legend(once.values(), once.keys(), loc="outside lower center", ncols=4, frameon=False)
