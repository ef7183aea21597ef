"""Seeded random rotors of engineering proportions, as dictionaries for `derive.make_model`, in SI."""

import math
from fractions import Fraction
from itertools import accumulate

THEORIES = ("euler-bernoulli", "rayleigh", "timoshenko")


def random_rotor(random, theory=None, *, supports=(1, 3), thick=False, **chances):
    """`supports` bounds their number, and `thick` makes the shaft about as wide as a segment is long.

    `chances` are the probabilities of `anisotropic` and `lumped` (for the rotor), `housing` (for each
    support), and `cone`, `layer`, `massless`, `tension` and `compression` (for each segment).
    """
    usual = {"anisotropic": 0.3, "lumped": 0.1, "housing": 0.2, "cone": 0.2, "layer": 0.15, "massless": 0.1}
    usual |= {"tension": 0.1, "compression": 0.05}
    assert chances.keys() <= usual.keys()

    def has(feature):
        return random.random() < (usual | chances)[feature]

    def rounded(value):
        return float(f"{value:.3g}")

    def decades(low, high):
        return rounded(10 ** random.uniform(low, high))

    def scaled(value, low, high):
        factor = random.uniform(low, high)
        return (
            [rounded(end * factor) for end in value] if isinstance(value, list) else rounded(value * factor)
        )

    def material():
        E, poisson = scaled(1e11, 0.7, 2.1), scaled(1, 0.2, 0.4)
        shear = {"G": rounded(E / (2 + 2 * poisson))} if gives_G else {"poisson": poisson}
        return {"E": E, **shear, "density": 0 if lumped else scaled(1000, 2.7, 8.9)}

    def segment():
        diameter = decades(-0.9, -0.6) if thick else decades(-1.6, -1.15)
        made = {"length": Fraction(random.randint(8, 25 if thick else 60), 100), "diameter": diameter}
        if cone := has("cone"):
            made["diameter"] = [diameter, scaled(diameter, 0.5, 2)]
        if random.random() < 0.4:
            made["bore"] = scaled(made["diameter"], 0.2, 0.85)
            if cone and random.random() < 0.6:
                made["bore"] = [scaled(end, 0, 0.7) for end in made["diameter"]]
        if random.random() < 0.2:
            made |= material()
        if random.random() < 0.2:
            made["shear_factor"] = scaled(1, 0.5, 0.95)
        if has("massless"):
            made["density"] = 0
        if has("layer"):
            made["layer"], bore = [], made["diameter"]
            for _ in range(random.randint(1, 2)):
                layer = {"bore": bore, "diameter": (bore := scaled(bore, 1.1, 1.4))}
                made["layer"].append(layer | (material() if random.random() < 0.6 else {}))
        euler_load = math.pi**2 * 1e11 * math.pi * diameter**4 / 64  # of a pinned shaft 1 m long
        if has("tension"):
            made["axial_force"] = scaled(euler_load, 0.05, 3)
        elif has("compression"):
            made["axial_force"] = -scaled(euler_load, 0.01, 0.3)
        return made

    def springs(key, split):
        keys = random.choice([["_x", "_y"]] * 4 + [["_x"], ["_y"]]) if split else [""]
        values = random.sample(range(100, 1000), 2)  # never equal, so split planes do differ
        decade = 10 ** random.randint(3, 5 + 2 * thick)
        return {key + suffix: value * decade for suffix, value in zip(keys, values, strict=False)}

    def support(at):
        made = {"at": at, "type": random.choice(["pinned"] * 5 + ["clamped", "guided"])}
        housed = made["type"] != "guided" and has("housing")
        if housed:
            made |= {"housing_mass": decades(0, 1.5)}
            made |= springs("housing_stiffness", anisotropic and random.random() < 0.7)
        if random.random() < 0.7 or (anisotropic and not housed):
            made |= springs("stiffness", anisotropic and random.random() < 0.8)
            if random.random() < 0.5:
                made["mass"] = decades(-1, 0.7)
        if made["type"] == "pinned" and random.random() < 0.2:
            made["rotational_stiffness"] = decades(3, 6)
        return made | random.choice(
            [{}] * 3 + [{"holds_twist": True}, {"torsional_stiffness": decades(3, 6)}]
        )

    def disk(first):
        made = {"at": random.choice(places), "mass": decades(-0.3, 1.5)}
        inertia = scaled(made["mass"], 0.001, 0.02)
        if first:  # it gives every rigid-body motion some inertia, at every order
            ratio = random.choice([0.3, 0.7, 1.3, 1.9]) + random.uniform(-0.09, 0.09)
            return made | {"diametral_inertia": inertia, "polar_inertia": rounded(ratio * inertia)}
        polar = random.choice([None, 0, inertia, 2 * inertia, scaled(inertia, 0.2, 2)])
        return made if polar is None else made | {"diametral_inertia": inertia, "polar_inertia": polar}

    anisotropic, lumped, gives_G = has("anisotropic"), has("lumped"), random.random() < 0.5
    segments = [segment() for _ in range(random.randint(1, 3))]
    ends = [Fraction(0), *accumulate(made["length"] for made in segments)]
    places = sorted({*ends, *(ends[-1] * Fraction(n, 8) for n in random.sample(range(1, 8), 3))})
    return {
        "theory": theory or random.choice(THEORIES),
        "material": material(),
        "segment": segments,
        "support": [support(at) for at in random.sample(places, random.randint(*supports))],
        "disk": [disk(first=n == 0) for n in range(random.randint(1, 3))],
    }
