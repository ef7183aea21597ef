"""The derivations of the asymmetric shaft and of the unbalance response."""

import sympy as sp

from derive.emit.mathematics import as_latex, latex_matrix, leading_positive
from derive.emit.render import render_part
from derive.report.derivation import energy_latex
from derive.symbolic import flat_shaft
from derive.symbolic.elements import by_name, in_letters
from derive.symbolic.forcing import DISSIPATION, damper_stiffness, unbalance_force
from derive.symbolic.rotating import rotating

_ONE_LESS = sp.Symbol(r"{(1-\varepsilon)}")
_ONE_MORE = sp.Symbol(r"{(1+\varepsilon)}")


def _with_stiffness(expression: sp.Expr, stiffness: sp.Symbol) -> sp.Expr:
    """A formula of one plane has epsilon only in that plane's stiffness, which is so kept whole."""
    epsilon = stiffness - 1 if stiffness == _ONE_MORE else 1 - stiffness
    terms = sp.Add.make_args(expression.subs(flat_shaft.epsilon, epsilon))
    return sp.Add(*(sp.Mul(*(sp.factor(sp.expand(f)) for f in sp.Mul.make_args(term))) for term in terms))


def _each_plane(matrix: sp.Matrix, planes: list[int]) -> sp.Matrix:
    """`planes` has the plane of each row."""
    rows = [
        [_with_stiffness(e, (_ONE_LESS, _ONE_MORE)[plane]) for e in row]
        for row, plane in zip(matrix.tolist(), planes, strict=True)
    ]
    return sp.Matrix(rows)


def turning_context() -> dict[str, str]:
    model = rotating()
    return {
        "kinetic": energy_latex(model.span.kinetic),
        "strain": energy_latex(model.span.strain),
        "matrix": latex_matrix(in_letters(model.matrix)),
        "point": latex_matrix(in_letters(model.point).applyfunc(sp.factor_terms)),
    }


def asymmetric_section() -> str:
    limits, edges = flat_shaft.rigid_limit()
    factors = _each_plane(sp.Matrix(flat_shaft.frozen_factors()), [0, 1])
    return render_part(
        "latex/asymmetric.tex.j2",
        theory=turning_context(),
        equations=latex_matrix(_each_plane(flat_shaft.wave().equations, [0, 1])),
        relation=as_latex(leading_positive(flat_shaft.relation()), side=True, breakable=True),
        column=latex_matrix(
            _each_plane(flat_shaft.end_conditions(), [0, 0, 1, 1] * 2).replace(
                sp.exp, lambda _: sp.Symbol(r"{e^{\alpha}}")
            )
        ),
        factors=[as_latex(leading_positive(factor), side=True, breakable=True) for factor in factors],
        limits=list(map(as_latex, limits)),
        edges=list(map(as_latex, edges)),
        gravity=latex_matrix(_each_plane(flat_shaft.gravity_equations(), [0, 1])),
        shortcut={
            name: as_latex(error, breakable=True) for name, error in flat_shaft.shortcut_errors().items()
        },
    )


def response_section() -> str:
    return render_part("latex/response.tex.j2", **forcing_context())


def forcing_context() -> dict[str, object]:
    letters = {"damping": sp.Symbol("c"), "unbalance": sp.Symbol("u")}

    def written(expression: sp.Expr) -> str:
        return as_latex(in_letters(by_name(expression, letters)).subs(sp.I, sp.Symbol("i")))

    return {
        "dissipation": energy_latex(by_name(DISSIPATION, letters)),
        "damper": written(damper_stiffness()),
        "forces": list(map(written, unbalance_force())),
    }
