"""`derive verify`."""

from fractions import Fraction
from os import PathLike
from pathlib import Path
from types import ModuleType

from derive import limits
from derive.analysis.frequencies import kernel_table
from derive.analysis.kernels import load_source
from derive.folders import GENERATED
from derive.jobs.compare import LEAST_DIGITS, Check, Errors, compare, frequency_errors, judge, shape_errors
from derive.jobs.solve import solve
from derive.model.catalogue import CATALOGUE, catalogue_model, kernel_file_name
from derive.model.chain import chain
from derive.model.read import make_model
from derive.reference.plane import PrecisePlane
from derive.symbolic.elements import THEORIES

# Every kind of element: long, short, hollow and massless spans, an overhang, each support and a disk.
_EVERY_ELEMENT = {
    "material": {"E": 2.1e11, "density": 7850},
    "segment": [
        {"length": 0.9, "diameter": 0.02},
        {"length": 0.05, "diameter": 0.05, "bore": 0.03},
        {"length": 0.3, "diameter": 0.03, "density": 0},
        {"length": 0.6, "diameter": 0.025},
    ],
    "support": [
        {"at": 0.2},
        {"at": 1.0, "stiffness": 2e5, "mass": 1.5, "rotational_stiffness": 3e3},
        {"at": 1.85, "type": "guided"},
    ],
    "disk": [{"at": 1.1, "mass": 4, "diametral_inertia": 0.02}],
}


def verify(*, modes: int = 6, digits: int = 30, folder: str | PathLike[str] = GENERATED) -> tuple[Check, ...]:
    """Compare every kernel in `generated/` with mpmath: a `Check` for each kernel and design."""
    limits.check_count("digits", digits, limits.DIGITS)
    digits = max(digits, LEAST_DIGITS)
    names = {kernel_file_name(name): name for name in (*THEORIES, *CATALOGUE)}
    strangers = sorted(path.name for path in Path(folder).glob("*.py") if path.name not in names)
    checks = [Check(name, {}, ("no model is known for this file",)) for name in strangers]
    for file_name, name in names.items():
        try:
            kernel = load_source(Path(folder, file_name).read_text(encoding="utf-8"), file_name)
        except Exception as error:  # a damaged kernel can raise anything
            checks.append(Check(file_name, {}, (f"it does not load: {error}",)))
            continue
        if name in THEORIES:
            checks.append(judge(file_name, _element_errors(kernel, name, modes, digits)))
            continue
        shaft = catalogue_model(name)
        checks.append(compare(file_name, kernel, shaft, solve(shaft, modes, digits=digits)))
        # Each parameter is changed by its own factor, so that a mix-up between two of them shows.
        changed = {
            key: value * Fraction(7 + 2 * n, 10) for n, (key, value) in enumerate(shaft.values.items())
        }
        shaft, arguments = catalogue_model(name, changed), {key: float(v) for key, v in changed.items()}
        reference = solve(shaft, modes, digits=digits)
        checks.append(compare(f"{file_name}, other parameters", kernel, shaft, reference, **arguments))
    return tuple(checks)


def _element_errors(kernel: ModuleType, theory: str, modes: int, digits: int) -> Errors:
    shaft = make_model(_EVERY_ELEMENT | {"theory": theory})
    reference, table = solve(shaft, modes, digits=digits), kernel_table(shaft, "x", kernel)
    yield from frequency_errors(kernel.natural_frequencies(modes, table), reference)
    precise = PrecisePlane(shaft, chain(shaft, "x"), LEAST_DIGITS)
    omegas = [mode.rad_s for mode in reference.modes]
    yield from shape_errors(lambda omega, x: kernel.mode_shape(omega, x, table), precise, omegas)
