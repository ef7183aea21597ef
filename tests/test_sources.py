"""The scripts in examples/sources reproduce the five papers, and docs/sources.md shows what they compute."""

import importlib
import re
import subprocess
import sys
from decimal import Decimal

import numpy as np
import pytest
import sympy as sp
from helpers import EXAMPLES, ROOT, example, omegas
from matplotlib.image import imread
from numpy import cos, cosh, pi, sin, sinh, tan, tanh
from numpy.testing import assert_allclose

import derive

FOLDER = EXAMPLES / "sources"
SCRIPTS = sorted(path.stem for path in FOLDER.glob("*.py") if path.stem != "common")
PAGE = (ROOT / "docs/sources.md").read_text(encoding="utf-8")
FIGURES = {
    "arf_appendix_d": 1,
    "arf_appendix_e": 7,
    "arf_construction": 1,
    "exercise_8": 1,
    "izanlo": 1,
    "jadhav": 2,
    "wahab": 1,
}


@pytest.fixture(scope="module")
def script(tmp_path_factory):
    """Runs a script once, and gives its module with the `tables` it returned and the `folder` it drew in."""

    def ran(name):
        module = importlib.import_module(name)
        if not hasattr(module, "tables"):
            module.folder = tmp_path_factory.mktemp(name)
            module.tables = module.reproduce(module.folder)
        return module

    sys.path.insert(0, str(FOLDER))
    yield ran
    sys.path.remove(str(FOLDER))
    for name in ("common", *SCRIPTS):
        sys.modules.pop(name, None)


def rounds_to(values, printed, decimals):
    assert_allclose(values, printed, rtol=0, atol=0.5 * 10.0**-decimals)


def units_off(printed, value):
    return abs(value - float(printed)) / 10.0 ** Decimal(printed).as_tuple().exponent


@pytest.mark.parametrize("name", SCRIPTS)
def test_every_script_draws_its_figures_with_the_public_api(script, name):
    figures = list(script(name).folder.glob("*.png"))
    assert len(figures) == FIGURES[name]
    assert all(imread(path)[..., :3].std() > 0.05 for path in figures)
    text = (FOLDER / f"{name}.py").read_text(encoding="utf-8")
    assert set(re.findall(r"\bderive\.(\w+)", text)) <= set(derive.__all__)
    assert "from derive" not in text
    assert f"`{name}.py`" in PAGE


def test_a_script_runs_from_anywhere_and_prints_its_tables(script, tmp_path):
    command = [sys.executable, "-X", "utf8", FOLDER / "jadhav.py", "new/figures"]
    printed = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8", check=True).stdout
    assert all(str(table) in printed for table in script("jadhav").tables.values())
    assert (tmp_path / "new/figures/jadhav-figure-4.png").exists()


def test_every_table_on_the_page_is_one_that_a_script_prints(script):
    printed = {str(table) for name in SCRIPTS for table in script(name).tables.values()}
    index, *shown = (table.strip() for table in re.findall(r"(?:^\|.*\n)+", PAGE, re.MULTILINE))
    assert index.startswith("| Script |") and len(shown) == 16
    assert [table for table in shown if table not in printed] == []


def test_the_page_s_figures_are_among_those_drawn(script):
    drawn = {path.name for name in SCRIPTS for path in script(name).folder.iterdir()}
    shown = re.findall(r"\]\((.*\.png)\)", PAGE)
    assert len(shown) == 4 and set(shown) <= drawn
    assert all((ROOT / "docs" / name).stat().st_size < 60_000 for name in shown)


def test_exercise_8_has_the_printed_symbolic_matrices(script):
    matrices, symbols = script("exercise_8").matrices()
    L, EI, m, J, w = (symbols[name] for name in ("L", "EI", "m", "J", "omega"))
    field = sp.Matrix(
        [
            [1, L, L**2 / (2 * EI), -(L**3) / (6 * EI)],
            [0, 1, L / EI, -(L**2) / (2 * EI)],
            [0, 0, 1, -L],
            [0, 0, 0, 1],
        ]
    )
    point = sp.Matrix([[1, 0, 0, 0], [0, 1, 0, 0], [0, -(w**2) * J, 1, 0], [-(w**2) * m, 0, 0, 1]])
    for name, printed in {"(8.22)": field, "(8.25)": point, "(8.26)": point * field}.items():
        assert (matrices[name] - printed).expand().is_zero_matrix


def test_exercise_8_has_the_printed_numbers(script):
    tables = script("exercise_8").tables
    entries = [units_off(*row[-2:]) for row in tables["entries"].rows]
    assert len(entries) == 22 and max(entries) < 1  # some are cut off, not rounded
    assert max(units_off(*row[-2:]) for row in tables["polynomial"].rows) < 0.5


def test_exercise_8_s_table_is_its_formula_8_14_and_lumping_approaches_it(script):
    table = script("exercise_8").tables["speeds"]
    exact = (np.arange(1, 4) * pi) ** 2 * np.sqrt(210e9 * pi * 0.006**4 / 64 / 0.222)
    assert_allclose(table["rad/s"], exact, rtol=1e-13)
    rounds_to(table["rpm"][2], 6580, 0)
    errors = np.array([1 - table[f"{n} pieces"] / exact for n in (4, 8, 16)])
    assert (errors > 0).all() and (errors[:-1] > 16 * errors[1:]).all()


def test_jadhav_s_15_rows(script):
    table = script("jadhav").tables["table_1"]
    assert len(table.rows) == 15
    formula = np.array(table["Its formula"])
    assert_allclose(formula, table["Printed, rpm"], rtol=0, atol=1e-4)  # a unit of the last digit
    assert_allclose(formula / 60, table["Printed, Hz"], rtol=0, atol=1e-4)
    # 22/7 moves a speed by at most half its own error, and 0.4985 stands for sqrt(g)/2 pi.
    rounding = np.sqrt(22 / 7 / pi) * 0.4985 / (np.sqrt(9.81) / 2 / pi)
    assert (table["Its model"] < formula).all() and (formula / table["Its model"] < rounding).all()
    assert (formula < table["Exact"]).all()


def test_jadhav_s_rig_is_neither_pinned_nor_clamped(script):
    rounds_to(script("jadhav").tables["rig"].rows[0], (829.94, 1101, 1326.47, 1774.13), 2)


def test_izanlo_s_rig_and_clamped_span(script):
    table = script("izanlo").tables["rig"]
    rounds_to(table["Computed"][:2], (22.5648, 63.8000), 4)
    clamped, printed = table["Clamped span, computed"], table["Clamped span, printed"]
    assert_allclose(clamped[1:], printed[1:], rtol=1e-4)
    rounds_to(clamped[0] * (4.712 / 4.73004) ** 2, printed[0], 3)


def test_three_spans_go_from_a_clamped_span_to_a_pinned_one(script):
    izanlo = script("izanlo")
    short, equal = izanlo.exact_hz(np.array([1e-12, 1]))
    assert_allclose(short, izanlo.classical_hz("clamped-clamped", L=1.0), rtol=1e-10)
    assert_allclose(equal[[0, 3]], izanlo.classical_hz("pinned-pinned", L=1.0)[:2], rtol=1e-13)
    rounds_to(equal[0], 9.2075, 4)


def test_izanlo_s_fits_are_not_exact(script):
    errors = script("izanlo").tables["their_fits"]["Largest error, %"]
    rounds_to(errors[0], 100 * (8.98 / 9.2075 - 1), 2)
    assert min(map(abs, errors)) > 2


def test_our_fits_as_the_page_prints_them_hold_for_other_shafts():
    rows = re.findall(r"^\| ([1-4](?: \| [-\d.]+){8}) \|$", PAGE, re.MULTILINE)
    rows = np.array([row.split(" | ") for row in rows], dtype=float)
    stated = float(re.search(r"largest error is ([\d.]+) %", PAGE)[1])
    assert rows[:, -1].max() <= stated
    rng = np.random.default_rng(0)
    for mode in (1, 2, 3, 4):
        starts, ends = rows[rows[:, 0] == mode, 1:3].T
        assert [*starts, 1] == [0, *ends]
    for mode, a, b, *coefficients, _ in rows:
        t = np.append(rng.random(500), (1e-9, 1))
        L, d, E, mu = rng.uniform((0.2, 0.004, 7e10, 0.1), (3, 0.1, 2e11, 50), (len(t), 4)).T
        kernel = derive.catalogue_kernel("three-span")
        exact = kernel.natural_frequencies(4, Z=L * (a + (b - a) * t), L=L, d=d, E=E, mu=mu) / (2 * pi)
        fitted = np.polyval(coefficients[::-1], t) * pi / (2 * L**2) * np.sqrt(E * pi * d**4 / 64 / mu)
        assert_allclose(fitted, exact[:, int(mode) - 1], rtol=stated / 100)


def test_wahab_s_tables(script):
    tables = script("wahab").tables
    rest, critical = tables["table_2"], tables["table_3"]
    rounds_to(rest["Computed"], (126.2025, 195.1745, 45.1394), 4)
    assert_allclose(rest["Printed, 4-DOF"], rest["Computed"], rtol=0.0025)
    assert_allclose(rest["First torsional"], np.sqrt(79.6e9 / 7833) / 1.27 / np.array([2, 4, 4]), rtol=1e-13)
    rounds_to(critical["Computed"], (7543.20, 7601.43, 11659.96, 11761.61, 2703.40, 2713.35), 2)
    printed, computed = (np.diff(critical[name])[::2] for name in ("Printed, 4-DOF", "Computed"))
    assert (printed > 5 * computed).all() and (printed < 6 * computed).all()


def test_wahab_s_deflection_is_that_of_the_first_sine(script):
    """A pinned shaft's first mode takes 4/pi of a uniform eccentricity, and nearly all of the deflection."""
    tables = script("wahab").tables
    forward = tables["table_3"]["Computed"][1]
    assert_allclose(tables["table_4"]["Computed"][0], forward / np.sqrt(1 + 4 / pi), rtol=0.003)


def test_the_derived_functions_are_the_report_s_33(script):
    b = np.linspace(0.1, 9, 50)
    derived = [sp.lambdify(sp.Symbol("beta"), F)(b) for F in script("arf_construction").halves().values()]
    assert_allclose(derived[0], b**3 / 2 * (tanh(b / 2) + tan(b / 2)), rtol=1e-12)
    assert_allclose(derived[1], b**3 / 2 * (1 / tanh(b / 2) - 1 / tan(b / 2)), rtol=1e-12)


def test_the_construction_finds_the_kernel_s_roots_and_the_report_s_readings(script):
    table, alphas = script("arf_construction").tables["crossings"], script("arf_appendix_e").alphas
    curves = dict.fromkeys(zip(table["K"], table["m"], strict=True))
    roots = [root for K, m in curves for root in alphas("Ia", K, m)[: table["K"].count(K)]]
    assert_allclose(table["σ, computed"], roots, rtol=0, atol=1e-7)
    assert_allclose(table["σ, computed"], table["σ, printed"], rtol=0, atol=0.013)


def test_appendix_d_s_round_shaft(script):
    table = script("arf_appendix_d").tables["round"]
    rounds_to(np.delete(table["Computed"], 2), (1709.0, 1817.7, 3255.3, 3880.0, 8348.7), 1)
    assert_allclose(np.delete(table["Computed"], 1), np.delete(table["Printed"], 1), rtol=0.007)
    assert_allclose(table["Corrected, computed"][:3], table["Measured"][:3], rtol=0.02)
    rounds_to(np.multiply(table["Printed"][:3], np.sqrt(29 / 30 * 11.11 / 12.26)), (1610, 1750, 1790), -1)


def test_appendix_d_s_flat_shaft(script):
    table = script("arf_appendix_d").tables["flat"]
    computed = table["Computed"]
    rounds_to(computed[5:7] + computed[9:], (3020.4, 3058.6, 2787.5, 3498.3), 1)
    assert_allclose(computed[:9], table["Printed"][:9], rtol=0.022)
    assert_allclose(computed[3:9], np.multiply(omegas(example("flat-shaft")), 30 / pi), rtol=1e-12)


def test_appendix_d_s_mode_shapes(script):
    tables = script("arf_appendix_d").tables
    shapes = tables["shapes"]
    rpm_over_beta_squared = 30 / pi * np.sqrt(30e6 * pi / 64 * 9.80665 / 0.0254 / (11.11 * 50**3))
    rounds_to(rpm_over_beta_squared * np.square(shapes["β, computed"]), (1709.0, 3255.3, 3880.0), 1)
    rounds_to(np.subtract(shapes["β, computed"], shapes["β, printed"]), (0.004, 0.003, 0.003), 3)
    assert_allclose(shapes["C, computed"], shapes["C, printed"], rtol=0, atol=0.003)
    assert_allclose(shapes["D, computed"][:2], shapes["D, printed"][:2], rtol=0.005)
    assert_allclose(shapes["D, computed"][2], tan(shapes["β, computed"][2] / 2) / 2, rtol=1e-10)
    rounds_to(tan(shapes["β, printed"][2] / 2) / 2, -0.633, 3)
    shaft_alone, with_bearings = tables["orthogonality"].rows[0]
    assert abs(shaft_alone) > 0.4 and abs(with_bearings) < 1e-6


# (32), (E5), (E11), (E13), (E15) and (E17): the values of (K - m b^4)/b^3. That of case Ic is illegible.
PRINTED_EQUATIONS = {
    "Ia": lambda b: [(tanh(b / 2) + tan(b / 2)) / 2, (1 / tanh(b / 2) - 1 / tan(b / 2)) / 2],
    "Ib": lambda b: [2 / (tanh(b / 2) - tan(b / 2)), 2 / (1 / tanh(b / 2) + 1 / tan(b / 2))],
    "IIa": lambda b: [(1 / tanh(b) - 1 / tan(b)) / 2],
    "IIb": lambda b: [(1 + cos(b) * cosh(b)) / (sinh(b) * cos(b) - cosh(b) * sin(b))],
    "IIc": lambda b: [2 / (tanh(b) - tan(b))],
    "IId": lambda b: [(sin(b) * cosh(b) + cos(b) * sinh(b)) / (cos(b) * cosh(b) - 1)],
}


@pytest.mark.parametrize("case", ["Ia", "Ib", "Ic", "IIa", "IIb", "IIc", "IId"])
def test_appendix_e_s_curves(script, case):
    charts = script("arf_appendix_e")
    K, m = 10**charts.DECADES, np.array(charts.MASSES)[:, None]
    curves = charts.alphas(case, K, m)
    limits = next(row[3:] for row in charts.tables["limits"].rows if row[0] == case)
    assert (np.diff(curves, axis=1) > 0).all() and (np.diff(curves, axis=0) < 0).all()
    assert (curves < limits).all()
    ends = "-".join(sorted(re.findall("clamped|pinned", charts.CASES[case][0])))
    classical = derive.catalogue_kernel(ends).natural_frequencies(4, L=1.0, d=1.0, E=64 / pi, mu=1.0)
    assert_allclose(limits, np.sqrt(classical) / pi, rtol=1e-13)
    if case in PRINTED_EQUATIONS:
        b = pi * curves
        angle = np.arctan((K[:, None] - m[..., None] * b**4) / b**3)  # as angles, which have no poles
        assert abs(np.arctan(PRINTED_EQUATIONS[case](b)) - angle).min(axis=0).max() < 1e-11
