"""Follow the modes of one family from speed to speed.

Counting gives every frequency, in order; only shapes tell which continues which. Where they do not match
in order, the step is cut finer until either they do (the branches veer apart) or the frequencies meet.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from derive.analysis.shapes import places_along
from derive.analysis.spectrum import Rotors
from derive.errors import InputError
from derive.model.families import Family
from derive.model.shaft import Shaft

_MEETING = 1e-7  # frequencies nearer than this ratio cross
_REPEATED = 1e-10  # and nearer than this, their shapes are any mixture of each other
_ALMOST_AT_REST = 1e-6  # of the top speed: there the whirls are distinct already
_MOST_ROUNDS = 40


class _Sample(NamedTuple):
    omegas: np.ndarray  # ascending, and NaN for those that a lumped shaft lacks
    shapes: np.ndarray  # a unit vector for each
    distinct: np.ndarray  # whether its shape is its own
    whirls: np.ndarray


def follow(
    shaft: Shaft, rotor: Rotors, family: Family, spins: np.ndarray, count: int
) -> tuple[np.ndarray, ...]:
    """Frequencies and whirls (spins, branches) of the lowest `count` modes, and each branch's highest rank.

    A branch that reaches the last rank may have been mistaken there for one from above.
    """
    top = spins[-1]
    tracked = np.maximum(spins, _ALMOST_AT_REST * top)
    at = places_along(shaft, 4 * count + 7)
    samples = _samples(rotor, family, np.unique(tracked), count, at)
    for _ in range(_MOST_ROUNDS):
        doubtful = [(a, b) for a, b in pairwise(sorted(samples)) if not _is_clear(samples[a], samples[b])]
        between = [
            a + (b - a) * part
            for a, b in doubtful
            if b - a > 1e-12 * top
            for part in _cuts(samples[a], samples[b], (b - a) / b)
        ]
        if not between:
            break
        if len(samples) > spins.size + 100 * count:
            raise InputError("the branches cannot be told apart: their shapes change too fast with the speed")
        samples |= _samples(rotor, family, np.array(between), count, at)

    order = sorted(samples)
    ranks = {order[0]: np.arange(count)}
    for a, b in pairwise(order):
        ranks[b] = _continuations(samples[a], samples[b])[ranks[a]]
    omegas = np.array([samples[spin].omegas[ranks[spin]] for spin in tracked])
    for row in np.flatnonzero(tracked != spins):
        omegas[row] = (
            _frequencies(rotor, family, spins[[row]], count)[0]
            if spins[row]
            else _at_rest(rotor, family, top, count)
        )
    whirls = np.array([samples[spin].whirls[ranks[spin]] for spin in tracked])
    return omegas, whirls, np.max(list(ranks.values()), axis=0)


def _frequencies(rotor: Rotors, family: Family, spins: np.ndarray, count: int) -> np.ndarray:
    omegas = np.full((spins.size, count), np.nan)
    for row, spin, spectrum in zip(omegas, spins, rotor.spectra(count, spins, only=family.name), strict=True):
        if spectrum is None:
            raise InputError(
                f"double precision cannot confirm the frequencies at {spin:.6g} rad/s; `solve` can"
            )
        row[: len(spectrum.roots)] = [omega for omega, _ in spectrum.roots]
    return omegas


def _at_rest(rotor: Rotors, family: Family, spin: float, count: int) -> list[float]:
    """A nutation starts from zero."""
    (resting,) = rotor.spectra(count)
    spinning = rotor.spectra(1, spin, only=family.name)[0] if resting and resting.zeros else resting
    if resting is None or spinning is None:
        raise InputError("double precision cannot confirm the frequencies at rest; `solve` can")
    omegas = [0.0] * (resting.zeros - spinning.zeros) + [omega for omega, _ in resting.roots]
    return (omegas + [np.nan] * count)[:count]


def _are_distinct(omegas: np.ndarray) -> np.ndarray:
    same = np.pad(np.diff(omegas) < _REPEATED * omegas[:, 1:], ((0, 0), (1, 1)))
    return np.isfinite(omegas) & ~same[:, 1:] & ~same[:, :-1]


def _samples(
    rotor: Rotors, family: Family, spins: np.ndarray, count: int, at: np.ndarray
) -> dict[float, _Sample]:
    omegas = _frequencies(rotor, family, spins, count)
    # Exactly at a crossing, the shapes are taken just after it.
    nudged = (np.isfinite(omegas) & ~_are_distinct(omegas)).any(axis=1)
    near, near_spins = omegas.copy(), spins * (1 + 1e-6 * nudged)
    if nudged.any():
        near[nudged] = _frequencies(rotor, family, near_spins[nudged], count)
    shapes = np.nan_to_num(rotor.shapes(near, at, near_spins[:, None], family, scaled=False))
    whirls = np.full(omegas.shape, family.name, object)
    if family.name == "coupled":
        whirls.flat[:] = rotor.whirls_of_shapes(shapes.reshape(-1, *shapes.shape[2:]), at[-1])
        whirls[np.isnan(omegas)] = None
    shapes[..., 1:, :] *= at[-1] / np.pi / count  # tilts as deflections
    shapes = shapes.reshape(spins.size, count, -1)
    shapes /= np.linalg.norm(shapes, axis=2, keepdims=True) + 1e-300
    return dict(zip(spins.tolist(), map(_Sample, omegas, shapes, _are_distinct(near), whirls), strict=True))


def _likeness(a: _Sample, b: _Sample) -> np.ndarray:
    """The modal assurance criterion."""
    return (a.shapes @ b.shapes.T) ** 2


def _strays(a: _Sample, b: _Sample) -> np.ndarray:
    """The modes whose shape does not go on at the same rank."""
    likeness = _likeness(a, b)
    own = likeness.diagonal()
    return a.distinct & b.distinct & ((own < 0.9) | (own < likeness.max(axis=1) - 0.02))


def _meets(sample: _Sample) -> np.ndarray:
    """For each rank but the last, whether it meets the next."""
    return np.diff(sample.omegas) < _MEETING * sample.omegas[1:]


def _is_clear(a: _Sample, b: _Sample) -> bool:
    meets = np.pad(_meets(a) & _meets(b), 1)
    unexplained = _strays(a, b) & ~meets[1:] & ~meets[:-1]
    return not unexplained[:-1].any()  # the last may be changing places with one that is not computed


def _cuts(a: _Sample, b: _Sample, width: float) -> list[float]:
    """Fractions of a step: either side of where two modes seem to cross, or else all along it."""
    strays = np.flatnonzero(_strays(a, b))
    if strays.size != 2 or strays[1] != strays[0] + 1 or (_likeness(a, b)[strays, strays[::-1]] < 0.9).any():
        return [0.27, 0.51, 0.74]
    before, after = (np.diff(sample.omegas[strays])[0] for sample in (a, b))
    error = min(max(width / 4, _MEETING / 30 * a.omegas[strays[0]] / (before + after), 1e-3), 0.1)
    return [part for side in (-1, 1) if 0 < (part := before / (before + after) + side * error) < 1]


def _continuations(a: _Sample, b: _Sample) -> np.ndarray:
    """For each rank in `a`, its rank in `b`."""
    ranks, free = np.arange(a.omegas.size), _strays(a, b)
    likeness = np.where(np.outer(free, free), _likeness(a, b), -1.0)
    for _ in range(free.sum()):
        old, new = np.unravel_index(likeness.argmax(), likeness.shape)
        ranks[old], likeness[old], likeness[:, new] = new, -1, -1
    return ranks
