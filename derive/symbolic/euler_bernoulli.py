"""The slender shaft. This file is the only place where its physics is stated."""

import sympy as sp

from derive.symbolic.theory import Energies, Theory, field, t, x

Y, phi = field("Y"), field("phi")
EI, mu = sp.symbols("EI mu", positive=True)
k, m, k_r, J = sp.symbols("stiffness mass rotational_stiffness inertia", positive=True)

EULER_BERNOULLI = Theory(
    title="Euler-Bernoulli",
    span=Energies(
        fields=(Y,),
        properties=(EI, mu),
        kinetic=mu * Y.diff(t) ** 2 / 2,
        strain=EI * Y.diff(x, 2) ** 2 / 2,
    ),
    point=Energies(
        fields=(Y, phi),
        properties=(k, m, k_r, J),
        kinetic=m * Y.diff(t) ** 2 / 2 + J * phi.diff(t) ** 2 / 2,
        strain=k * Y**2 / 2 + k_r * phi**2 / 2,
    ),
)
