"""Critical speeds of shafts: derived equations, NumPy kernels, LaTeX reports and reference answers.

The names in `__all__` are the public API. So are those of `derive.physics`; every other submodule is
private and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from derive.analysis.diagrams import Branch, Campbell, Crossing, SpeedMap
from derive.analysis.estimates import Estimate, Estimates
from derive.analysis.grades import Grade, Mark
from derive.analysis.kernels import catalogue_kernel
from derive.analysis.pulsating import PulsatingRegions, Region
from derive.analysis.responses import Orbit, Peak, Response
from derive.analysis.results import Mode, Solution
from derive.analysis.shapes import ModeShapes
from derive.analysis.stabilities import Band, Stability, StabilityChart
from derive.errors import CheckError, DeriveError, InputError, ModelWarning
from derive.jobs.campbell import campbell
from derive.jobs.grade import grade
from derive.jobs.import_ross import Imported, import_ross
from derive.jobs.pulsating import pulsating_regions
from derive.jobs.response import unbalance_response
from derive.jobs.solve import critical_speeds, mode_shapes, solve
from derive.jobs.speed_map import critical_speed_map
from derive.jobs.stability import stability, stability_chart
from derive.jobs.sweep import Sweep, sweep
from derive.jobs.theory_file import load_theory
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
    from derive.jobs.estimate import estimate
    from derive.jobs.generate import Generated, generate
    from derive.jobs.lab import Lab, write_lab
    from derive.jobs.verify import verify
    from derive.symbolic.elements import TransferMatrices, transfer_matrices

__all__ = [
    "Band",
    "Branch",
    "Build",
    "Campbell",
    "Check",
    "CheckError",
    "Crossing",
    "DeriveError",
    "Equation",
    "Estimate",
    "Estimates",
    "Generated",
    "Grade",
    "Imported",
    "InputError",
    "Lab",
    "Mark",
    "Mode",
    "ModeShapes",
    "ModelWarning",
    "Orbit",
    "Peak",
    "PulsatingRegions",
    "Region",
    "Response",
    "Shaft",
    "Solution",
    "SpeedMap",
    "Stability",
    "StabilityChart",
    "Sweep",
    "TransferMatrices",
    "__version__",
    "build",
    "campbell",
    "catalogue_kernel",
    "catalogue_model",
    "catalogue_names",
    "critical_speed_map",
    "critical_speeds",
    "estimate",
    "frequency_equations",
    "generate",
    "grade",
    "import_ross",
    "load_model",
    "load_theory",
    "lump",
    "make_kernel",
    "make_model",
    "mode_shapes",
    "pulsating_regions",
    "solve",
    "stability",
    "stability_chart",
    "sweep",
    "transfer_matrices",
    "unbalance_response",
    "verify",
    "write_lab",
    "write_report",
]

# These load SymPy, which solving in double precision does without.
_ON_FIRST_USE = {
    "jobs.build": ("Build", "build", "make_kernel", "write_report"),
    "jobs.compare": ("Check",),
    "jobs.equation": ("Equation", "frequency_equations"),
    "jobs.generate": ("Generated", "generate"),
    "jobs.estimate": ("estimate",),
    "jobs.lab": ("Lab", "write_lab"),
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
