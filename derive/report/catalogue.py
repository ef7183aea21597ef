"""The equation catalogue: `generated/catalogue.tex`."""

from dataclasses import replace
from typing import Any

from derive.emit.equations import equation_latex, latex_side
from derive.emit.render import render
from derive.model.catalogue import CATALOGUE, catalogue_model, kernel_file_name
from derive.model.physics import BUILT_IN
from derive.report.asymmetric import response_section
from derive.report.derivation import derivation
from derive.report.waves import five_dof_context, wave_derivation
from derive.symbolic.elements import elements_of
from derive.symbolic.general_equation import derive_equations
from derive.symbolic.limits import bearing_limits
from derive.symbolic.waves import waves_of


def catalogue_source(studies: list[str]) -> str:
    """`studies` are more sections, in LaTeX."""
    families: dict[str, list[dict[str, Any]]] = {}
    for entry in CATALOGUE.values():
        shaft = catalogue_model(entry.name)
        (equation,) = derive_equations(shaft)
        # The catalogue is general: it leaves out the values that the kernels default to.
        context = equation_latex(replace(equation, present={}))
        family = families.setdefault(entry.family, [])
        defined = [row for earlier in family for row in earlier["equation"]["legend"]]
        context["legend"] = [row for row in context["legend"] if row not in defined]
        limits = {name: latex_side(e, breakable=True) for name, e in bearing_limits(equation).items()}
        kernel = kernel_file_name(entry.name)
        family.append({"title": shaft.title, "kernel": kernel, "equation": context, "limits": limits})
    return render(
        "latex/catalogue.tex.j2",
        "the catalogue's models",
        "derive generate",
        derivation=derivation(elements_of("euler-bernoulli")),
        families=families,
        theories=[
            wave_derivation(waves_of(p), housings=p.name == "timoshenko", tapers=False)
            for p in BUILT_IN.values()
        ],
        sections=[*studies, response_section()],
        five_dof=five_dof_context(),
    )
