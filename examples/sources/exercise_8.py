"""Exercise 8, "Critical speeds of the rotating shaft": the matrices, the polynomial and Table 8.2."""

from pathlib import Path

import sympy as sp
from common import MODELS, Table, run, save
from matplotlib.figure import Figure

import derive

# The worked example: each segment's length in m, and the mass at its right end in kg.
SEGMENTS = {"H₁": ("0.25", "0.13875"), "H₂": ("0.75", "0.08325")}

# Its matrices (c), (d) and (h). The key is a row, a column and a power of omega; the 0s and 1s are left out.
PRINTED = {
    "H₁": {
        (1, 3, 0): "2.34e-3", (1, 4, 0): "-1.95e-4", (2, 3, 0): "1.87e-2", (2, 4, 0): "-2.34e-3",
        (4, 1, 2): "-0.138", (4, 2, 2): "-3.47e-2", (4, 3, 2): "-3.245e-4", (4, 4, 2): "2.704e-5",
    },
    "H₂": {
        (1, 3, 0): "2.1e-2", (1, 4, 0): "-5.26e-3", (2, 3, 0): "5.61e-2", (2, 4, 0): "-2.1e-2",
        (4, 1, 2): "-8.32e-2", (4, 2, 2): "-6.24e-2", (4, 3, 2): "-1.75e-3", (4, 4, 2): "4.38e-4",
    },
    "H₂H₁": {
        (3, 3, 2): "2.434e-4", (3, 4, 2): "-2.028e-5", (4, 3, 2): "-3.44e-3", (4, 3, 4): "-1.42e-7",
        (4, 4, 2): "1.06e-3", (4, 4, 4): "1.18e-8",
    },
}  # fmt: skip

# Its polynomial (i), and the roots.
PRINTED_RESULTS = {
    "Coefficient of ω²": "-35.97e3",
    "Constant": "1.69e7",
    "ω₁, rad/s": "21.8",
    "ω₂, rad/s": "188.4",
}
PIECES = (4, 8, 16)


def matrices() -> tuple[dict[str, sp.Matrix], dict[str, sp.Symbol]]:
    """The derived matrices without the springs, which the exercise lacks; and their symbols by name."""
    derived = derive.transfer_matrices()
    symbols = {symbol.name: symbol for symbol in derived.segment.free_symbols}
    named = {"(8.22)": derived.massless_field, "(8.25)": derived.point, "(8.26)": derived.segment}
    return {name: m.subs({symbols["k"]: 0, symbols["k_r"]: 0}) for name, m in named.items()}, symbols


def worked_example() -> dict[str, Table]:
    shaft = derive.load_model(MODELS / "lumped-cantilever.toml")
    (equation,) = derive.frequency_equations(shaft)
    rigidity = next(value for symbol, value in equation.where.items() if symbol.name == "EI")
    general, s = matrices()
    segment = general["(8.26)"].subs({s["EI"]: float(rigidity), s["J"]: 0})
    H = {name: segment.subs({s["L"]: float(L), s["m"]: float(m)}) for name, (L, m) in SEGMENTS.items()}
    H["H₂H₁"] = (H["H₂"] * H["H₁"]).expand()
    entries = [
        (name, i, j, power, printed, float(H[name][i - 1, j - 1].coeff(s["omega"], power)))
        for name in H
        for (i, j, power), printed in PRINTED[name].items()
    ]
    results = [float(c) for c in equation.to_dict()["coefficients"][1:]]
    results += [mode.rad_s for mode in derive.solve(shaft, 2).modes]
    return {
        "symbolic": Table(
            "The transfer matrices, for the state (Y, φ, M, V)",
            {"Equation": "", "Y": "", "φ": "", "M": "", "V": ""},
            [(name, *map(str, row)) for name, matrix in general.items() for row in matrix.tolist()],
        ),
        "entries": Table(
            "The matrices of the worked example",
            {"Matrix": "", "Row": "", "Column": "", "Power of ω": "", "Printed": "", "Computed": ".4e"},
            entries,
        ),
        "polynomial": Table(
            "Its monic polynomial",
            {"Quantity": "", "Printed": "", "Computed": ".6g"},
            [(*printed, value) for printed, value in zip(PRINTED_RESULTS.items(), results, strict=True)],
        ),
    }


def reproduce(folder: Path) -> dict[str, Table]:
    shaft = derive.load_model(MODELS / "lab-shaft.toml")
    shapes = derive.mode_shapes(shaft, 3)
    lumped = [derive.solve(derive.lump(shaft, pieces), 3).modes for pieces in PIECES]
    rows = [
        (mode.index, mode.rpm, mode.rad_s, *(other.rad_s for other in others))
        for mode, *others in zip(shapes.solution.modes, *lumped, strict=True)
    ]
    columns = {"Critical speed": "", "rpm": ".1f", "rad/s": ".2f"} | {f"{n} pieces": ".2f" for n in PIECES}

    figure = Figure(figsize=(7, 5), layout="constrained")
    for axes, mode, shape in zip(
        figure.subplots(3, sharex=True), shapes.solution.modes, shapes.x, strict=True
    ):
        axes.axhline(0, color="0.6", linewidth=0.8)
        axes.plot(shapes.at, shape)
        axes.set(title=f"Critical speed {mode.index}: {mode.rad_s:.2f} rad/s", ylabel="Deflection")
    axes.set(xlabel="Distance along the shaft, m", xlim=(0, 1))
    save(figure, folder / "exercise-8-shapes.png")
    return worked_example() | {"speeds": Table("Table 8.2, continuous and lumped", columns, rows)}


if __name__ == "__main__":
    run(reproduce, __doc__)
