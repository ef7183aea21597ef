"""The built-in theories. This file is the only place where their physics is stated."""

from dataclasses import replace

import sympy as sp

from derive.symbolic.theory import Energies, Theory, across, field, spin, t, x

Y, phi, theta, H = map(field, ("Y", "phi", "theta", "H"))
EI, kGA, GJ, mu, rhoI, rhoJ = sp.symbols("EI kGA GJ mu rhoI rhoJ", positive=True)
P = sp.Symbol("P", real=True)
k, m, k_r, J, J_p = sp.symbols("stiffness mass rotational_stiffness inertia polar_inertia", positive=True)
k_b, k_h, m_h = sp.symbols("bearing_stiffness housing_stiffness housing_mass", positive=True)

POINT = Energies(
    fields=(Y, phi),
    properties=(k, m, k_r, J, J_p),
    kinetic=m * Y.diff(t) ** 2 / 2 + J * phi.diff(t) ** 2 / 2,
    strain=k * Y**2 / 2 + k_r * phi**2 / 2,
    gyroscopic=J_p * spin * phi.diff(t) * across(phi),
)
HOUSING = Energies(
    fields=(Y, H),
    properties=(k_b, k_h, m_h),
    kinetic=m_h * H.diff(t) ** 2 / 2,
    strain=k_b * (Y - H) ** 2 / 2 + k_h * H**2 / 2,
)

_SLENDER = Energies(
    fields=(Y,),
    properties=(EI, mu, P),
    kinetic=mu * Y.diff(t) ** 2 / 2,
    strain=EI * Y.diff(x, 2) ** 2 / 2 + P * Y.diff(x) ** 2 / 2,
)
EULER_BERNOULLI = Theory("Euler-Bernoulli", _SLENDER, POINT)

RAYLEIGH = Theory(
    "Rayleigh",
    replace(
        _SLENDER,
        properties=(EI, mu, P, rhoI, rhoJ),
        kinetic=_SLENDER.kinetic + rhoI * Y.diff(x, t) ** 2 / 2,
        gyroscopic=rhoJ * spin * Y.diff(x, t) * across(Y.diff(x)),
    ),
    POINT,
)

TIMOSHENKO = Theory(
    "Timoshenko",
    Energies(
        fields=(Y, phi),
        properties=(EI, kGA, mu, P, rhoI, rhoJ),
        kinetic=mu * Y.diff(t) ** 2 / 2 + rhoI * phi.diff(t) ** 2 / 2,
        strain=EI * phi.diff(x) ** 2 / 2 + kGA * (Y.diff(x) - phi) ** 2 / 2 + P * Y.diff(x) ** 2 / 2,
        gyroscopic=rhoJ * spin * phi.diff(t) * across(phi),
    ),
    POINT,
)

TORSION = Theory(
    "torsion",
    Energies((theta,), (GJ, rhoJ), kinetic=rhoJ * theta.diff(t) ** 2 / 2, strain=GJ * theta.diff(x) ** 2 / 2),
    Energies((theta,), (k_r, J), kinetic=J * theta.diff(t) ** 2 / 2, strain=k_r * theta**2 / 2),
    forces=("T",),
)

THEORIES = {
    "euler-bernoulli": EULER_BERNOULLI,
    "rayleigh": RAYLEIGH,
    "timoshenko": TIMOSHENKO,
    "torsion": TORSION,
}
