"""Four modes of many `bearings-Ia` designs: the generated kernel against what a user would write.

Both sides run on one thread, in turns, and must agree. Run it with `make bench`.
"""

import argparse
import platform
import sys
import time
from collections.abc import Callable

import numpy as np
import sympy as sp
from scipy.optimize import brentq

import derive

MODES = 4
SCAN = np.linspace(0.05, 4 * np.pi, 400)  # in beta; the fourth root is below that of rigid bearings
TARGET = 10


def baseline_solver() -> Callable[[float, float], np.ndarray]:
    """The derived equation in its most compact form, lambdified, with a scan and Brent's method."""
    (equation,) = derive.frequency_equations(derive.catalogue_model("bearings-Ia"))
    determinant = sp.lambdify(sp.symbols("beta K m"), equation.expression, "numpy", cse=True)

    def betas(stiffness: float, mass: float) -> np.ndarray:
        signs = np.signbit(determinant(SCAN, stiffness, mass))
        roots = np.full(MODES, np.nan)
        for mode, left in enumerate(np.flatnonzero(signs[:-1] != signs[1:])[:MODES]):
            roots[mode] = brentq(determinant, SCAN[left], SCAN[left + 1], (stiffness, mass), xtol=1e-14)
        return roots

    return betas


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--designs", type=int, default=100_000)
    parser.add_argument("--rounds", type=int, default=3, help="the best time of each side counts")
    options = parser.parse_args()

    random = np.random.default_rng(1963)
    stiffness, mass = 10 ** random.uniform(0, 4, options.designs), random.uniform(0, 2, options.designs)
    kernel, betas = derive.catalogue_kernel("bearings-Ia"), baseline_solver()
    shaft = {name: float(value) for name, value in derive.catalogue_model("bearings-Ia").values.items()}
    length, mu, rigidity = shaft["L"], shaft["mu"], shaft["E"] * np.pi * shaft["d"] ** 4 / 64

    kernel_time = baseline_time = np.inf
    for _ in range(options.rounds):
        start = time.perf_counter()
        ours = kernel.natural_frequencies(MODES, k=stiffness * rigidity / length**3, M=mass * mu * length)
        middle = time.perf_counter()
        theirs = np.array([betas(*design) for design in zip(stiffness.tolist(), mass.tolist(), strict=True)])
        kernel_time = min(kernel_time, middle - start)
        baseline_time = min(baseline_time, time.perf_counter() - middle)
    theirs = theirs**2 * np.sqrt(rigidity / mu) / length**2

    # A scan cannot see two roots between neighbouring points. Only there may the sides differ.
    differ = ~(abs(theirs / ours - 1) < 1e-10).all(axis=1)
    cells = np.searchsorted(SCAN, np.sqrt(ours / np.sqrt(rigidity / mu)) * length)
    blind = (np.diff(cells) == 0).any(axis=1)
    ratio = baseline_time / kernel_time
    print(f"{options.designs} designs; Python {platform.python_version()}, NumPy {np.__version__}")
    print(f"kernel    {kernel_time / options.designs * 1e6:8.2f} us per design")
    print(f"baseline  {baseline_time / options.designs * 1e6:8.2f} us per design")
    print(f"ratio     {ratio:8.1f} (target: {TARGET})")
    print(f"The scan lost a close pair in {(differ & blind).sum()} designs.")
    print(f"Elsewhere the sides differ by at most {abs(theirs / ours - 1)[~blind].max():.1e}.")
    return int((differ & ~blind).any() or ratio < TARGET)


if __name__ == "__main__":
    sys.exit(main())
