"""Ten modes of `bearings-Ia` to 100 digits: `derive.solve`, proof included, against what a user would write.

That is `mpmath.findroot` on a determinant from `mpmath.expm`. It is given the roots in doubles to start from,
and no more guard digits than it needs. `derive.solve` is given nothing.
"""

import time
from decimal import Context, Decimal
from pathlib import Path
from typing import Any

import mpmath

import derive

MODES, DIGITS, ROUNDS = 10, 100, 3
GUARD_DIGITS = 15  # the determinant loses about 11 at the tenth mode
MODEL = Path(__file__).resolve().parent.parent / "examples/bearings-Ia.toml"


def baseline(starts: list[float]) -> list[Decimal]:
    """In the dimensionless state (Y, phi, M, V), where z = beta**4."""
    mp = mpmath.mp.clone()
    mp.dps = DIGITS + GUARD_DIGITS
    # In inches, pounds and pounds of force, as in the model file.
    length, mu, rigidity = 50, mp.mpf("0.2222"), 30 * 10**6 * mp.pi / 64
    gravity = mp.mpf("9.80665") / mp.mpf("0.0254")
    stiffness, mass = 2500 * length**3 / rigidity, mp.mpf("6.2") / (mu * length)
    z_per_omega2 = mu / gravity * length**4 / rigidity

    def determinant(omega: Any) -> Any:
        z = z_per_omega2 * omega**2
        bearing = mp.eye(4)
        bearing[3, 0] = stiffness - mass * z
        span = mp.expm(mp.matrix([[0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, -1], [-z, 0, 0, 0]]))
        whole = bearing * span * bearing
        return whole[2, 0] * whole[3, 1] - whole[2, 1] * whole[3, 0]

    # Two near starts save the secant method steps, and it stops when its step is below the digits sought.
    roots = [
        mp.findroot(determinant, (start, start * (1 + 1e-14)), tol=mp.mpf(10) ** -DIGITS, verify=False)
        for start in starts
    ]
    return [Context(prec=DIGITS).create_decimal(str(root)) for root in roots]


def compare() -> tuple[float, float, str]:
    """Our seconds and theirs, each the best of some turns, and how well the two agree."""
    shaft = derive.load_model(MODEL)
    starts = [float(mode.rad_s) for mode in derive.solve(shaft, MODES).modes]
    derive.solve(shaft, 1, digits=DIGITS)  # derives the theory
    ours, theirs = [], []
    for _ in range(ROUNDS):
        start = time.process_time()
        modes = derive.solve(shaft, MODES, digits=DIGITS).modes
        between = time.process_time()
        roots = baseline(starts)
        ours.append(between - start)
        theirs.append(time.process_time() - between)
        assert [mode.rad_s for mode in modes] == roots, "the two sides disagree"
        assert all(mode.check == "proven" for mode in modes), "a mode is not proven"
    return min(ours), min(theirs), f"all {DIGITS} digits agree"


if __name__ == "__main__":
    our_time, their_time, agreement = compare()
    print(
        f"{our_time:.3f} s against {their_time:.3f} s: {their_time / our_time:.1f} times faster; {agreement}"
    )
