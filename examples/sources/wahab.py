"""Wahab et al., "Effect of Torsional Element towards High-Speed Rotating Shaft's Critical Speed at Different
Boundary Conditions"."""

import tomllib
from pathlib import Path
from typing import Any

import numpy as np
from common import COLOURS, HZ, MODELS, RPM, Table, run, save
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import derive

# Each pair is printed for 4 and for 5 degrees of freedom.
AT_REST_HZ = {  # Table II
    "pinned-pinned": (126.4, 125.3),
    "clamped-pinned": (195.6, 194.0),
    "clamped-free": (45.2, 46.3),
}
CRITICAL_RPM = {  # Table III
    "pinned-pinned": {"backward": (7420, 7074), "forward": (7744, 8279)},
    "clamped-pinned": {"backward": (11430, 10890), "forward": (12010, 12810)},
    "clamped-free": {"backward": (2683, 2559), "forward": (2741, 2903)},
}
DEFLECTED_RPM = {  # Table IV
    "pinned-pinned": (3550, 3700),
    "clamped-pinned": (5450, 5700),
    "clamped-free": (1250, 1300),
}
ECCENTRICITY = 0.02  # m; also the deflection that Table IV asks for


def deflected_rpm(data: dict[str, Any], critical: float) -> float:
    """The speed at which a uniformly eccentric shaft deflects that far at its first mode's crest."""
    shapes = derive.mode_shapes(derive.make_model(data), 1)
    crest = shapes.at[abs(shapes.x[0]).argmax()]
    shaft = derive.make_model(data | {"segment": [data["segment"][0] | {"eccentricity": ECCENTRICITY}]})
    response = derive.unbalance_response(shaft, 0.7 * critical, at=[f"{crest:.6f} m"], speeds=141)
    (orbit,) = response.deflections
    return RPM * np.interp(ECCENTRICITY, orbit.amplitude, response.spin_rad_s)


def draw_campbell(axes: Axes, shaft: derive.Shaft, ends: str, rest: float) -> None:
    diagram = derive.campbell(shaft, 1.5 * rest, 2, speeds=11)
    rpm = RPM * diagram.spin_rad_s
    axes.plot(rpm, rpm / 60, color="0.4", linewidth=1, label="Frequency = speed")
    for branch, colour in zip(diagram.branches, COLOURS, strict=False):
        axes.plot(rpm, HZ * branch.rad_s, color=colour, label=branch.whirls[-1].capitalize())
    exact = np.array([crossing.rpm for crossing in diagram.criticals[:2]])
    four, five = np.transpose(list(CRITICAL_RPM[ends].values()))
    axes.plot(exact, exact / 60, "k.", label="Computed")
    axes.plot(four, four / 60, "ks", fillstyle="none", label="Printed, 4-DOF")
    axes.plot(five, five / 60, "k^", fillstyle="none", label="Printed, 5-DOF")
    axes.set(title=ends.capitalize(), xlabel="Spin, rpm", xlim=(0, rpm[-1]))
    axes.set_ylim(0.92 * HZ * rest, 1.11 * HZ * rest)
    axes.locator_params(nbins=5)


def reproduce(folder: Path) -> dict[str, Table]:
    figure = Figure(figsize=(10, 4), layout="constrained")
    at_rest, criticals, deflected = [], [], []
    for axes, ends in zip(figure.subplots(1, 3), AT_REST_HZ, strict=True):
        data = tomllib.loads((MODELS / f"timoshenko-{ends}.toml").read_text(encoding="utf-8"))
        shaft = derive.make_model(data)
        rest = derive.solve(shaft, 1).modes[0]
        held = [support | {"holds_twist": support["type"] == "clamped"} for support in data["support"]]
        twist = derive.solve(derive.make_model(data | {"support": held}), 1, motion="torsion").modes[0]
        at_rest.append((ends, *AT_REST_HZ[ends], rest.hz, twist.hz))
        for mode in derive.critical_speeds(shaft, 2).modes:
            criticals.append((ends, mode.whirl, *CRITICAL_RPM[ends][mode.whirl], mode.rpm))
        deflected.append((ends, *DEFLECTED_RPM[ends], deflected_rpm(data, rest.rad_s)))
        draw_campbell(axes, shaft, ends, rest.rad_s)
    figure.axes[0].set_ylabel("Whirl frequency, Hz")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=6, frameon=False)
    save(figure, folder / "wahab-campbell.png")

    printed = {"Printed, 4-DOF": "", "Printed, 5-DOF": ""}
    return {
        "table_2": Table(
            "Table II: at rest, in Hz",
            {"Ends": "", **printed, "Computed": ".4f", "First torsional": ".1f"},
            at_rest,
        ),
        "table_3": Table(
            "Table III: critical speeds, in rpm",
            {"Ends": "", "Whirl": "", **printed, "Computed": ".2f"},
            criticals,
        ),
        "table_4": Table(
            "Table IV: the speed of a 0.02 m deflection, in rpm",
            {"Ends": "", **printed, "Computed": ".0f"},
            [(*row[:-1], round(row[-1], -1)) for row in deflected],  # interpolated, so to the nearest ten
        ),
    }


if __name__ == "__main__":
    run(reproduce, __doc__)
