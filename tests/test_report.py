"""Reports, through a real pdflatex."""

import re
import subprocess

import pytest
from helpers import CASES, ROOT, example, needs_tex, stepped_shaft, unit_shaft

import derive
from derive.emit.text import latex_text
from derive.report.tex import TexMissing, typeset

pytestmark = needs_tex


def text_of(source, tmp_path):
    """The text of the PDF, which must have nothing that runs off the page."""
    pdf, log = typeset(source)
    assert [excess for excess in re.findall(r"Overfull \\.box \(([\d.]+)pt", log) if float(excess) > 5] == []
    (tmp_path / "seen.pdf").write_bytes(pdf)
    return subprocess.run(["pdftotext", tmp_path / "seen.pdf", "-"], capture_output=True, text=True).stdout


def report_text(shaft, tmp_path, **options):
    derive.write_report(shaft, tmp_path, pdf=False, **options)
    return text_of((tmp_path / "report.tex").read_text(encoding="utf-8"), tmp_path)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["model"])
def test_every_example_compiles_with_its_answer(case, tmp_path):
    text = report_text(example(case["model"]), tmp_path)
    assert case["modes"][0]["rad_s"][:25] in text
    assert all(
        f"The {part}" in text for part in ("model", "derivation", "frequency equation", "results", "check")
    )


@pytest.mark.parametrize(
    "shaft",
    [
        lambda: stepped_shaft(60),
        lambda: derive.lump(example("sliver"), 4),
        lambda: derive.lump(example("lab-shaft"), 1),
        lambda: derive.lump(example("lab-shaft"), 25),
        lambda: unit_shaft(
            mu="mu__1_ * Rho_steel2", parameters={"mu__1_": 1, "Rho_steel2": 2, "bar": 1, "a_": 1}
        ),
    ],
    ids=["product", "long coefficients", "no modes", "long polynomial", "odd names"],
)
def test_awkward_models_compile(shaft, tmp_path):
    assert "The results" in report_text(shaft(), tmp_path, modes=2, digits=100)


def test_users_text_stays_text(tmp_path):
    title = "\\input{nowhere} 50% & $x_1^2$ #3 ~ ^^5c [a] <b> Wał Größe β 轴\n\\end{document}"
    text = " ".join(report_text(unit_shaft(title=title), tmp_path).split())
    assert all(
        part in text for part in ("\\input{nowhere} 50% & $x_1^2$ #3", "[a] <b>", "[U+8F74]", "The check")
    )


def test_every_character_that_is_passed_on_can_be_set(tmp_path):
    characters = " ".join(map(chr, [*range(1, 0x400), *range(0x2000, 0x2230)]))
    preamble = (ROOT / "templates/latex/preamble.tex.j2").read_text()
    assert "U+2200" in text_of(
        f"{preamble}\\begin{{document}}{latex_text(characters)}\\end{{document}}", tmp_path
    )


def test_the_catalogue_compiles(tmp_path):
    text = text_of((ROOT / "generated/catalogue.tex").read_text(), tmp_path)
    assert all(f"Case {case}:" in text for case in ("Ia", "Ib", "Ic", "IIa", "IIb", "IIc", "IId"))


def test_the_latex_of_the_equation_command_needs_only_amsmath(tmp_path):
    shafts = [example("flat-shaft"), example("lumped-cantilever"), stepped_shaft(5)]
    body = "\n\n".join(e.latex_with_legend for shaft in shafts for e in derive.frequency_equations(shaft))
    source = (
        r"\documentclass{article}\usepackage{amsmath}\textwidth=16cm\begin{document}"
        + body
        + r"\end{document}"
    )
    assert "antisymmetric" in text_of(source, tmp_path)


def test_failures_of_tex_are_told_apart():
    with pytest.raises(derive.CheckError, match="Undefined control sequence"):
        typeset(r"\documentclass{article}\begin{document}\nonsense\end{document}")
    with pytest.raises(TexMissing, match="lacks absent.sty.*texlive"):
        typeset(r"\documentclass{article}\usepackage{absent}\begin{document}\end{document}")


def test_build_writes_the_pdf(tmp_path):
    result = derive.build(example("lab-shaft"), tmp_path)
    assert sorted(path.name for path in tmp_path.iterdir()) == sorted(path.name for path in result.files)
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF") and not result.notices
