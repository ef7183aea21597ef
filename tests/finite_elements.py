"""A small Hermite finite-element model: an oracle that shares no code with the product.

It reads the dictionaries of `helpers.random_model`. The element matrices are the textbook ones.
"""

from fractions import Fraction
from itertools import accumulate, pairwise

import numpy as np
import scipy.linalg

_STIFFNESS = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
_MASS = np.array([[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]]) / 420


def eigenvalues(data, shift, elements=60):
    """The lowest omega**2, rigid-body modes included. `shift` should be of their order."""
    ends = [0, *accumulate(Fraction(str(segment["length"])) for segment in data["segment"])]
    marks = sorted({*ends, *(station["at"] for station in data["support"] + data["disk"])})
    nodes = [0]
    for left, right in pairwise(marks):
        pieces = 2 + int(elements * (right - left) / ends[-1])
        nodes += [left + (right - left) * Fraction(n + 1, pieces) for n in range(pieces)]
    stiffness, mass = np.zeros((2, 2 * len(nodes), 2 * len(nodes)))
    for n, (left, right) in enumerate(pairwise(nodes)):
        segment = data["segment"][sum(end <= left for end in ends) - 1]
        h, d, block = float(right - left), segment["diameter"], slice(2 * n, 2 * n + 4)
        scale = np.outer([1, h, 1, h], [1, h, 1, h])
        stiffness[block, block] += data["material"]["E"] * np.pi * d**4 / 64 / h**3 * scale * _STIFFNESS
        mass[block, block] += segment["density"] * np.pi * d**2 / 4 * h * scale * _MASS
    held = set()
    for station in data["support"] + data["disk"]:
        y, kind = 2 * nodes.index(station["at"]), station.get("type")
        stiffness[y, y] += station.get("stiffness", 0)
        stiffness[y + 1, y + 1] += station.get("rotational_stiffness", 0)
        mass[y, y] += station.get("mass", 0)
        mass[y + 1, y + 1] += station.get("diametral_inertia", 0)
        held |= {y} if kind in ("pinned", "clamped") and "stiffness" not in station else set()
        held |= {y + 1} if kind in ("clamped", "guided") else set()
    free = np.ix_(*[sorted(set(range(len(mass))) - held)] * 2)
    inverse = scipy.linalg.eigvalsh(mass[free], (stiffness + shift * mass)[free])[::-1]
    return 1 / inverse[inverse > 1e-13 / shift] - shift
