"""The section on a pulsating axial force."""

import sympy as sp

from derive.analysis.hill_basis import FILE_NAME
from derive.emit.mathematics import as_latex, latex_matrix
from derive.emit.render import render_part
from derive.symbolic import hill
from derive.symbolic.hill_forms import Forms, point_forms, span_forms

_LETTERS = {"mass": "M", "gyroscopic": "G", "stiffness": "K", "geometric": "S"}
_SHORT = {
    "stiffness": "k",
    "mass": "m",
    "rotational_stiffness": "k_r",
    "inertia": "J",
    "polar_inertia": "J_p",
}


def _quadratics(forms: Forms) -> dict[str, str]:
    fields = sp.Matrix(forms.coordinates)
    short = {p: sp.Symbol(_SHORT[p.name]) for p in forms.properties if p.name in _SHORT}

    def latex(matrix: sp.Matrix) -> str:
        squares = {p: sp.factor(fields.dot(matrix.diff(p) * fields)) for p in forms.properties}
        terms = [
            rf"{as_latex(short.get(p, p))}\,{as_latex(square)}" for p, square in squares.items() if square
        ]
        return " + ".join(terms) or as_latex(sp.factor(fields.dot(matrix * fields)))

    return {_LETTERS[kind]: latex(matrix) for kind, matrix in forms.matrices.items()}


def _sum(*terms: tuple[sp.Expr, str]) -> str:
    """Coefficients, each before the LaTeX of what it multiplies."""
    texts = (rf"({as_latex(c)})\,{what}" if c.is_Add else rf"{as_latex(c)}\,{what}" for c, what in terms)
    return " + ".join(texts).replace("+ -", "- ")


def _determinant(matrix: sp.Matrix) -> str:
    return latex_matrix(matrix).replace("bmatrix", "vmatrix")


def pulsating_section(*, names_kernel: bool = True) -> str:
    equation, balance = hill.equation(), hill.balance()
    pulse = {hill.pulse: sp.Symbol(r"\cos\phi t")}
    loaded = {hill.K: sp.Symbol("K_0") + hill.steady * hill.S}
    return render_part(
        "latex/pulsating.tex.j2",
        kernel=names_kernel and FILE_NAME,
        span=_quadratics(span_forms("timoshenko")),
        point=_quadratics(point_forms()),
        equation=_sum(
            (equation.coeff(hill.acceleration), r"\ddot u"),
            (equation.coeff(hill.velocity) / sp.I, r"\mathrm{i}\dot u"),
            (equation.coeff(hill.u).xreplace(pulse), "u"),
        ),
        balance=_sum((balance.own, "a_k"), (balance.neighbour, "(a_{k-2} + a_{k+2})")),
        steady_stiffness=as_latex(balance.own.coeff(hill.omega, 0)),
        bolotin={
            (region, wave.__name__): _determinant(hill.bolotin_matrix(region, wave, 2).subs(loaded).expand())
            for region in (1, 2)
            for wave in (sp.cos, sp.sin)
        },
        mathieu={name: as_latex(value) for name, value in hill.mathieu_form()._asdict().items()},
    )
