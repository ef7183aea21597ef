"""The other side of `against_ross.py`. It runs in ROSS's own environment, and prints one JSON object."""

import json
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import ross as rs


def two_disk(kyy: float) -> Any:
    steel = rs.Material("steel", rho=7810, E=211e9, G_s=81.2e9)
    disks = [(2, 32.589728, 0.17808928, 0.32956362), (4, 51.525261, 0.42358058, 0.8050822)]
    return rs.Rotor(
        [rs.ShaftElement(0.25, 0, 0.05, material=steel) for _ in range(6)],
        [rs.DiskElement(*disk) for disk in disks],
        [rs.BearingElement(node, kxx=1e6, kyy=kyy, cxx=0) for node in (0, 6)],
    )


def bearings(k: float, M: float, L: float, d: float, E: float, mu: float) -> Any:
    material = rs.Material("shaft", rho=mu / (np.pi * d * d / 4), E=E, Poisson=0.3)
    slender = {"shear_effects": False, "rotary_inertia": False, "gyroscopic": False}
    return rs.Rotor(
        [rs.ShaftElement(L / 20, 0, d, material=material, **slender) for _ in range(20)],
        [rs.DiskElement(node, M, 0, 0) for node in (0, 20)],
        [rs.BearingElement(node, kxx=k, cxx=0) for node in (0, 20)],
    )


def best(make: Callable[[], Any], run: Callable[[Any], Any], rounds: int) -> dict[str, Any]:
    """With the faster of the two eigenvalue solvers. `run_modal` caches, so each round has a new rotor."""
    eigen, timed = rs.Rotor._eigen, []
    for sparse in (True, False):
        rs.Rotor._eigen = lambda *given, use=sparse, **named: eigen(*given, **named | {"sparse": use})
        for _ in range(rounds):
            rotor = make()
            start = time.perf_counter()
            values = run(rotor)
            timed.append((time.perf_counter() - start, sparse, np.asarray(values).tolist()))
    rs.Rotor._eigen = eigen
    return dict(zip(("seconds", "sparse", "values"), min(timed), strict=True))


def timings(designs: list[dict[str, float]]) -> dict[str, Any]:
    def sweep(_: None) -> list:
        return [bearings(**design).run_modal(0, num_modes=20).wn for design in designs]

    return {
        "version": rs.__version__,
        "compressor": str(Path(rs.__file__).parent / "tests/data/compressor_example.toml"),
        "sweep": best(lambda: None, sweep, 2),
        "criticals": best(lambda: two_disk(8e5), lambda r: r.run_critical_speed(num_modes=12).wd(), 5),
        "campbell": best(lambda: two_disk(8e5), lambda r: r.run_campbell(np.linspace(0, 1000, 100)).wd, 2),
        "map": best(rs.compressor_example, lambda r: r.run_ucs((6, 11), num=20).wn.T, 1),
    }


if __name__ == "__main__":
    result = timings(json.loads(sys.argv[1])) if sys.argv[1:] else two_disk(1e6).run_modal(0).wn.tolist()
    print(json.dumps(result))
