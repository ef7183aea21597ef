"""`derive build` and `derive report`: the whole pipeline for one model."""

import json
from contextlib import suppress
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from types import ModuleType
from typing import Any

from derive import limits
from derive.analysis.kernels import load_source
from derive.analysis.results import Solution
from derive.emit.kernel import kernel_source, regenerating_command
from derive.errors import CheckError, InputError
from derive.jobs.compare import LEAST_DIGITS, TOLERANCES, Check, compare
from derive.jobs.solve import read_running, solution
from derive.model.chain import is_asymmetric
from derive.model.families import Running, is_gyroscopic
from derive.model.shaft import Shaft
from derive.model.variants import in_motion
from derive.output import check_folder, publish, read_if_there
from derive.report.model import report_source
from derive.report.tex import TexMissing, compile_pdf
from derive.version import __version__

REFERENCE_FORMAT = 1
_MOST_CRITICALS = 100


@dataclass(frozen=True)
class Build:
    files: tuple[Path, ...]
    reference: Solution
    check: Check
    notices: tuple[str, ...]  # such as what to install to get a PDF


def build(
    shaft: Shaft,
    out: str | PathLike[str],
    *,
    modes: int = 6,
    digits: int = 30,
    pdf: bool = True,
    spin: Any = None,
    motion: str = "lateral",
) -> Build:
    """Write kernel.py, reference.json, report.tex and, where TeX is installed, report.pdf into `out`.

    The reference answers and the report are for the speed `spin`; the kernel is for every speed. Raises
    `CheckError` if the kernel disagrees with the reference. Nothing is written unless all is well.
    """
    return _run(in_motion(shaft, motion), Path(out), "build", modes, digits, pdf, spin)


def write_report(
    shaft: Shaft,
    out: str | PathLike[str],
    *,
    modes: int = 6,
    digits: int = 30,
    pdf: bool = True,
    spin: Any = None,
    motion: str = "lateral",
) -> Build:
    """As `build`, but write the report alone."""
    return _run(in_motion(shaft, motion), Path(out), "report", modes, digits, pdf, spin)


def make_kernel(shaft: Shaft, *, motion: str = "lateral") -> ModuleType:
    """The module that `build` would write as kernel.py, with no file and no check."""
    return load_source(kernel_source(in_motion(shaft, motion)), "kernel.py")


def _references(shaft: Shaft, running: Running, modes: int, digits: int) -> list[Solution]:
    """The one asked for; and for a gyroscopic model its critical speeds, and one more at another speed."""
    references = [solution(shaft, running, modes, digits)]
    if is_gyroscopic(shaft) and not is_asymmetric(shaft):
        with suppress(InputError):  # a free top may have no critical speeds to list
            references.append(solution(shaft, read_running(None, 1), min(modes, _MOST_CRITICALS), digits))
        spin = next((f"{1.5 * float(mode.rad_s):.2g}" for mode in references[0].modes), 100)
        references.append(
            solution(shaft, read_running(0 if running else spin, None), min(modes, 4), LEAST_DIGITS)
        )
    return references


def _run(shaft: Shaft, out: Path, verb: str, modes: int, digits: int, pdf: bool, spin: Any) -> Build:
    limits.check_count("digits", digits, limits.DIGITS)
    check_folder(out)
    running = read_running(spin, None)
    options = ["--modes", str(modes), "--digits", str(digits), *["--spin", str(spin)] * bool(running)]

    references = _references(shaft, running, modes, digits)
    precise = references if digits >= LEAST_DIGITS else _references(shaft, running, modes, LEAST_DIGITS)
    source = kernel_source(shaft)
    kernel = load_source(source, "kernel.py")
    check = compare("kernel.py", kernel, shaft, *precise)
    if not check.passed:
        raise CheckError(
            "\n  ".join(["the kernel disagrees with the reference; nothing was written", *check.problems])
        )
    errors = [(function, error, TOLERANCES[function]) for function, error in check.errors.items()]
    report = report_source(shaft, kernel, precise, errors, regenerating_command(shaft, verb, *options))

    files = {"report.tex": report.encode()}
    if verb == "build":
        files = {
            "kernel.py": source.encode(),
            "reference.json": _record(shaft, references, check, digits, spin if running else None),
            **files,
        }
    notices = []
    try:
        files |= {"report.pdf": compile_pdf(report)} if pdf else {}
    except TexMissing as missing:
        notices.append(str(missing))
    earlier_pdf = None if "report.pdf" in files else read_if_there(out / "report.pdf")
    if earlier_pdf is None or read_if_there(out / "report.tex") == files["report.tex"]:
        publish(out, files)
    else:
        publish(out, files | {"report.old.pdf": earlier_pdf})
        (out / "report.pdf").unlink()
        notices.append("The earlier report.pdf is out of date, and is now report.old.pdf.")
    return Build(tuple(out / name for name in files), references[0], check, tuple(notices))


def _record(shaft: Shaft, references: list[Solution], check: Check, digits: int, spin: Any) -> bytes:
    origin, physics = shaft.origin, shaft.origin.physics
    record = {
        "format": REFERENCE_FORMAT,
        "generator": f"shaft-derive {__version__}",
        "title": shaft.title,
        "model": origin.data,
        "set": origin.overrides,
        "lump": origin.lump,
        "digits": int(digits),
        **references[0].to_dict(),
        "kernel_errors": check.errors,
    }
    record |= {"spin": str(spin)} if spin else {}
    if criticals := next((one for one in references if one.order), None):
        record["critical_speeds"] = criticals.to_dict()["modes"]
    record |= {"theory_file": {"name": physics.file_name, "source": physics.source}} if physics.source else {}
    # The model's decimals and fractions become strings, which keeps them exact.
    return (json.dumps(record, indent=2, default=str) + "\n").encode()
