"""The graphical construction with F⁺ and F⁻ in "Dynamics of Flexible Rotors" (1963): Figures 2, D-1, D-2."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import sympy as sp
from common import COLOURS, Table, run, save
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import derive

# Appendix D: each curve's K and m as printed, and the values of σ = β/π that were read off the graphs.
ROUND = {"Round": (212, 0.56, (0.95, 1.31, 1.43, 2.09))}
FLAT = {
    "Flat, soft plane": (124, 0.333, (0.91, 1.25, 1.43)),
    "Flat, gravity": (83.2, 0.333, (0.88, 1.13, 1.35)),
    "Flat, stiff plane": (42.3, 0.333, (0.79, 0.95, 1.27)),
}
SIGMA = np.arange(0.5, 24000) / 10000  # it steps over the poles, which are at whole numbers


def halves() -> dict[str, sp.Expr]:
    """F⁺ and F⁻: the value of K − mβ⁴ that solves each half of the derived frequency equation."""
    (equation,) = derive.frequency_equations(derive.catalogue_model("bearings-Ia"))
    s = {symbol.name: symbol for symbol in equation.where}
    functions = {}
    for name, half in (("F⁺", "symmetric"), ("F⁻", "antisymmetric")):
        linear = equation.halves[half].subs({s["m"]: 0, s["beta"]: sp.Symbol("beta")})
        functions[name] = -linear.subs(s["K"], 0) / linear.diff(s["K"])
    return functions


def crossings(F: Callable[[np.ndarray], np.ndarray], K: float, m: float) -> np.ndarray:
    """The σ at which F rises through K − mβ⁴. At a pole it falls instead."""
    gap = F(np.pi * SIGMA) - (K - m * (np.pi * SIGMA) ** 4)
    (i,) = np.nonzero((gap[:-1] < 0) & (gap[1:] >= 0))
    return SIGMA[i] + (SIGMA[i + 1] - SIGMA[i]) * gap[i] / (gap[i] - gap[i + 1])


def construct(axes: Axes, functions: dict[str, Callable], curves: dict[str, tuple]) -> list[tuple]:
    for (name, F), colour in zip(functions.items(), COLOURS, strict=False):
        values = F(np.pi * SIGMA)
        axes.plot(SIGMA, np.where(abs(values) < 3000, values, np.nan), color=colour, label=name)
    rows = []
    for (curve, (K, m, printed)), dashes in zip(curves.items(), ("--", "-.", ":"), strict=False):
        axes.plot(SIGMA, K - m * (np.pi * SIGMA) ** 4, dashes, color="black", lw=1, label=f"{K} − {m}π⁴σ⁴")
        found = sorted((sigma, name) for name, F in functions.items() for sigma in crossings(F, K, m))
        for read, (sigma, name) in zip(printed, found, strict=False):
            axes.plot(sigma, K - m * (np.pi * sigma) ** 4, "ko", markersize=4)
            rows.append((curve, K, m, name, read, sigma))
    axes.axhline(0, color="0.7", linewidth=0.8, zorder=0)
    axes.legend(loc="lower left", frameon=False)
    return rows


def reproduce(folder: Path) -> dict[str, Table]:
    derived = halves()
    functions = {name: sp.lambdify(sp.Symbol("beta"), F, "numpy") for name, F in derived.items()}
    figure = Figure(figsize=(10, 4.4), layout="constrained")
    left, right = figure.subplots(1, 2)
    rows = construct(left, functions, ROUND)
    offsets = {"A": (5, 4), "B": (-4, 7), "C": (-4, -15), "D": (6, 0)}
    for (letter, offset), (_, K, m, _, _, sigma) in zip(offsets.items(), rows, strict=True):
        left.annotate(letter, (sigma, K - m * (np.pi * sigma) ** 4), offset, textcoords="offset points")
    rows += construct(right, functions, FLAT)
    left.set(title="Round shaft", xlabel="σ = β/π", ylabel="F and K − mβ⁴", xlim=(0, 2.4), ylim=(-1000, 500))
    right.set(title="Flat shaft", xlabel="σ = β/π", xlim=(0, 1.6), ylim=(-120, 160))
    save(figure, folder / "arf-construction.png")
    return {
        "functions": Table(
            "The derived functions", {"Name": "", "Function": ""}, [(n, str(F)) for n, F in derived.items()]
        ),
        "crossings": Table(
            "The crossings, with K and m as printed",
            {"Curve": "", "K": "", "m": "", "Crosses": "", "σ, printed": ".2f", "σ, computed": ".4f"},
            rows,
        ),
    }


if __name__ == "__main__":
    run(reproduce, __doc__)
