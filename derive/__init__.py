"""Critical speeds of shafts: derived equations, NumPy kernels, LaTeX reports and reference answers.

The names in `__all__` are the public API. Every submodule is private and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from derive.analysis.kernels import catalogue_kernel
from derive.analysis.results import Mode, Solution
from derive.errors import CheckError, DeriveError, InputError, ModelWarning
from derive.jobs.solve import solve
from derive.model.catalogue import catalogue_model, catalogue_names
from derive.model.file import load_model
from derive.model.lump import lump
from derive.model.read import make_model
from derive.model.shaft import Shaft
from derive.version import __version__

if TYPE_CHECKING:
    from derive.jobs.build import Build, build, make_kernel, write_report
    from derive.jobs.compare import Check
    from derive.jobs.equation import Equation, frequency_equations
    from derive.jobs.generate import Generated, generate
    from derive.jobs.verify import verify
    from derive.symbolic.elements import TransferMatrices, transfer_matrices

__all__ = [
    "Build",
    "Check",
    "CheckError",
    "DeriveError",
    "Equation",
    "Generated",
    "InputError",
    "Mode",
    "ModelWarning",
    "Shaft",
    "Solution",
    "TransferMatrices",
    "__version__",
    "build",
    "catalogue_kernel",
    "catalogue_model",
    "catalogue_names",
    "frequency_equations",
    "generate",
    "load_model",
    "lump",
    "make_kernel",
    "make_model",
    "solve",
    "transfer_matrices",
    "verify",
    "write_report",
]

# These load SymPy, which solving in double precision does without.
_ON_FIRST_USE = {
    "jobs.build": ("Build", "build", "make_kernel", "write_report"),
    "jobs.compare": ("Check",),
    "jobs.equation": ("Equation", "frequency_equations"),
    "jobs.generate": ("Generated", "generate"),
    "jobs.verify": ("verify",),
    "symbolic.elements": ("TransferMatrices", "transfer_matrices"),
}


def __getattr__(name: str) -> Any:
    for module, names in _ON_FIRST_USE.items():
        if name in names:
            return getattr(import_module(f"derive.{module}"), name)
    raise AttributeError(f"module 'derive' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
