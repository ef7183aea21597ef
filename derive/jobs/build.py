"""`derive build` and `derive report`: the whole pipeline for one model."""

import json
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from types import ModuleType

from derive import limits
from derive.analysis.kernels import load_source
from derive.analysis.results import Solution
from derive.emit.kernel import kernel_source, regenerating_command
from derive.errors import CheckError
from derive.jobs.compare import LEAST_DIGITS, TOLERANCES, Check, compare
from derive.jobs.output import check_folder, publish, read_if_there
from derive.jobs.solve import solve
from derive.model.shaft import Shaft
from derive.report.model import report_source
from derive.report.tex import TexMissing, compile_pdf
from derive.version import __version__

REFERENCE_FORMAT = 1


@dataclass(frozen=True)
class Build:
    files: tuple[Path, ...]
    reference: Solution
    check: Check
    notices: tuple[str, ...]  # such as what to install to get a PDF


def build(
    shaft: Shaft, out: str | PathLike[str], *, modes: int = 6, digits: int = 30, pdf: bool = True
) -> Build:
    """Write kernel.py, reference.json, report.tex and, where TeX is installed, report.pdf into `out`.

    Raises `CheckError` if the kernel disagrees with the reference. Nothing is written unless all is well.
    """
    return _run(shaft, Path(out), "build", modes, digits, pdf)


def write_report(
    shaft: Shaft, out: str | PathLike[str], *, modes: int = 6, digits: int = 30, pdf: bool = True
) -> Build:
    """As `build`, but write the report alone."""
    return _run(shaft, Path(out), "report", modes, digits, pdf)


def make_kernel(shaft: Shaft) -> ModuleType:
    """The module that `build` would write as kernel.py, with no file and no check."""
    return load_source(kernel_source(shaft), "kernel.py")


def _run(shaft: Shaft, out: Path, verb: str, modes: int, digits: int, pdf: bool) -> Build:
    limits.check_count("digits", digits, limits.DIGITS)
    check_folder(out)
    options = ["--modes", str(modes), "--digits", str(digits)]

    reference = solve(shaft, modes, digits=digits)
    precise = reference if digits >= LEAST_DIGITS else solve(shaft, modes, digits=LEAST_DIGITS)
    source = kernel_source(shaft)
    kernel = load_source(source, "kernel.py")
    check = compare("kernel.py", kernel, shaft, precise)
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
            "reference.json": _record(shaft, reference, check, digits),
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
    return Build(tuple(out / name for name in files), reference, check, tuple(notices))


def _record(shaft: Shaft, reference: Solution, check: Check, digits: int) -> bytes:
    origin = shaft.origin
    record = {
        "format": REFERENCE_FORMAT,
        "generator": f"shaft-derive {__version__}",
        "title": shaft.title,
        "model": origin.data,
        "set": origin.overrides,
        "lump": origin.lump,
        "digits": int(digits),
        **reference.to_dict(),
        "kernel_errors": check.errors,
    }
    # The model's decimals and fractions become strings, which keeps them exact.
    return (json.dumps(record, indent=2, default=str) + "\n").encode()
