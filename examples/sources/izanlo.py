"""Izanlo et al., "Numerical study of the three-span shaft critical speed and develop a new method to compute
critical speed". Throughout, x is Z/L: a side span's length over the middle span's."""

from itertools import pairwise
from pathlib import Path

import numpy as np
from common import COLOURS, HZ, Table, percent, run, save
from matplotlib.figure import Figure
from numpy.polynomial import polynomial

import derive

MEASURED_HZ = (20.8, 62, None, None)  # Table 2
PRINTED_HZ = (22.56, 63.79, None, None)  # Table 3
PRINTED_CLAMPED_HZ = (30.433, 84.537, 165.71, 273.94)  # Table 4

# Table 5, in Hz for L = 1 m, highest power first: the mode, and its pieces from left to right.
PRINTED_FITS = {
    "First": (1, [-15.29, 24.87, -21.21, 20.61]),
    "Second": (2, [-250.6, 187.7, -72.38, 57.49], [71.28, -156.5, 97.29]),
    "Third": (3, [-1811, -143.6, 401.9, -140.7, 112.8], [-286.2, 772.3, -718, 248.7]),
    "Fourth, as scanned": (4, [-1.31e4, 1.84e4, 670, -237, 187], [1318, -4195, 4931, -2564, 549.1]),
    "Fourth, with 1.84e3": (4, [-1.31e4, 1.84e3, 670, -237, 187], [1318, -4195, 4931, -2564, 549.1]),
}

# Where the pieces of our own fits meet, for each mode.
BREAKS = {1: (0, 0.45, 1), 2: (0, 0.35, 0.6, 1), 3: (0, 0.3, 0.45, 0.65, 1), 4: (0, 0.2, 0.3, 0.45, 0.7, 1)}
FITTING_POINTS = (1 - np.cos(np.pi * (np.arange(16) + 0.5) / 16)) / 2  # Chebyshev's, in (0, 1)
CHECK_POINTS = np.arange(1, 20001) / 20000

KERNEL = derive.catalogue_kernel("three-span")


def exact_hz(x: np.ndarray) -> np.ndarray:
    """Four frequencies for L = 1 m. At x = 0 itself two bearings become one, so x must be positive."""
    return HZ * KERNEL.natural_frequencies(4, L=1.0, Z=x)


def classical_hz(ends: str, **changes: float) -> np.ndarray:
    """Four frequencies of the middle span alone."""
    values = {
        name: float(x) for name, x in derive.catalogue_model("three-span").values.items() if name != "Z"
    }
    return HZ * derive.catalogue_kernel(ends).natural_frequencies(4, **values | changes)


def judge(pieces: list[list[float]], exact: np.ndarray) -> tuple[float | None, np.ndarray]:
    """The change of piece that flatters a printed fit most, and then its errors in percent."""
    errors = [percent(np.polyval(piece, CHECK_POINTS), exact) for piece in pieces]
    if len(errors) == 1:
        return None, errors[0]
    joined = {at: np.where(at >= CHECK_POINTS, *errors) for at in np.arange(1, 100) / 100}
    return min(joined.items(), key=lambda item: (abs(item[1]).max(), abs(item[1]).mean()))


def fit(mode: int, exact: np.ndarray, unit: float) -> tuple[list[tuple[float, ...]], np.ndarray]:
    """Quartics for f/unit, and the errors in percent that they have with their coefficients rounded."""
    rows, errors = [], np.full_like(exact, np.nan)
    for a, b in pairwise(BREAKS[mode]):
        ratio = exact_hz(a + (b - a) * FITTING_POINTS)[:, mode - 1] / unit
        coefficients = polynomial.polyfit(FITTING_POINTS, ratio, 4, w=1 / ratio).round(4)
        inside = (a < CHECK_POINTS) & (b >= CHECK_POINTS)
        fitted = unit * polynomial.polyval((CHECK_POINTS[inside] - a) / (b - a), coefficients)
        errors[inside] = percent(fitted, exact[inside])
        rows.append((mode, a, b, *coefficients, abs(errors[inside]).max()))
    return rows, errors


def reproduce(folder: Path) -> dict[str, Table]:
    exact, unit = exact_hz(CHECK_POINTS), classical_hz("pinned-pinned", L=1.0)[0]
    figure = Figure(figsize=(9.5, 4.6), layout="constrained")
    axes = figure.subplot_mosaic([["exact", "theirs"], ["exact", "ours"]], sharex=True)
    theirs, ours = [], []
    for name, (mode, *pieces) in PRINTED_FITS.items():
        change, errors = judge(pieces, exact[:, mode - 1])
        worst = abs(errors).argmax()
        theirs.append((name, change, errors[worst], CHECK_POINTS[worst]))
        if "scanned" not in name:
            axes["theirs"].plot(CHECK_POINTS, errors, color=COLOURS[mode - 1])
    for mode, colour in zip(BREAKS, COLOURS, strict=False):
        rows, errors = fit(mode, exact[:, mode - 1], unit)
        ours += rows
        axes["exact"].plot(CHECK_POINTS, exact[:, mode - 1], color=colour, label=f"Mode {mode}")
        axes["ours"].plot(CHECK_POINTS, errors, color=colour, linewidth=1)
    axes["exact"].set(title="Exact, for L = 1 m", xlabel="Z/L", ylabel="Frequency, Hz", xlim=(0, 1), ylim=0)
    axes["exact"].legend(frameon=False)
    axes["theirs"].set(title="The fits of Table 5, with 1.84e3", ylabel="Error, %")
    axes["ours"].set(title="Our fits", xlabel="Z/L", ylabel="Error, %")
    for one in axes.values():
        one.grid(color="0.9")
    save(figure, folder / "izanlo.png")

    rig, clamped = HZ * KERNEL.natural_frequencies(4), classical_hz("clamped-clamped")
    return {
        "rig": Table(
            "Tables 2 to 4, in Hz",
            {"Mode": "", "Measured": "", "Printed": "", "Computed": ".4f"}
            | {"Clamped span, printed": "", "Clamped span, computed": ".3f"},
            list(zip(BREAKS, MEASURED_HZ, PRINTED_HZ, rig, PRINTED_CLAMPED_HZ, clamped, strict=True)),
        ),
        "their_fits": Table(
            "The errors of Table 5",
            {"Fit": "", "Pieces change at": ".2f", "Largest error, %": "+.1f", "At Z/L": ".2f"},
            theirs,
        ),
        "our_fits": Table(
            "Our fits: f/f₀ = c₀ + c₁t + … + c₄t⁴, where t = (Z/L − a)/(b − a) and f₀ = (π/2L²)√(EI/μ)",
            {"Mode": "", "a": "", "b": ""} | {f"c{n}": ".4f" for n in "₀₁₂₃₄"} | {"Largest error, %": ".3f"},
            ours,
        ),
    }


if __name__ == "__main__":
    run(reproduce, __doc__)
