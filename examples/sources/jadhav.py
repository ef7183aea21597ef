"""Jadhav et al., "A Theoretical Study of Critical Speed of Shaft Carrying a Single Rotor"."""

from pathlib import Path

import numpy as np
from common import COLOURS, HZ, RPM, Table, percent, run, save
from matplotlib.figure import Figure

import derive

LENGTH, DENSITY, E, GRAVITY = 0.92, 7870, 200e9, 9.81
MASSES = (0.15, 0.3, 0.35)  # kg

# Table 1: for each diameter in mm, the critical speed in Hz and in rpm with each mass.
PRINTED = {
    5: ((11.4543, 687.2607), (9.31122, 558.6732), (8.8256, 529.5385)),
    6: ((14.9691, 898.1500), (12.5495, 752.9757), (11.9707, 718.2447)),
    8: ((22.1079, 1326.4749), (19.4515, 1167.0918), (18.7581, 1125.4909)),
    10: ((29.2116, 1752.6989), (26.5708, 1594.2487), (25.8377, 1550.2676)),
    12: ((36.2278, 2173.6719), (33.7128, 2022.7715), (32.9841, 1979.0478)),
}
MEASURED_RPM = 1101  # section III, with 8 mm and 0.15 kg


def printed_formula(d: float, mass: float) -> float:
    """The paper's own estimate, in rpm."""
    pi = 22 / 7  # not stated, but with it all 15 rows have every printed digit
    weight = (mass + DENSITY * LENGTH * pi * d**2 / 4) * GRAVITY
    return 60 * 0.4985 / np.sqrt(weight * LENGTH**3 / (192 * E * pi * d**4 / 64))


def paper_model(d: float, mass: np.ndarray | float) -> np.ndarray:
    """A massless clamped shaft, with the shaft's mass added to the rotor. In rad/s."""
    total = mass + DENSITY * LENGTH * np.pi * d**2 / 4
    return derive.catalogue_kernel("single-rotor").natural_frequencies(1, d=d, M=total, rho=0)[..., 0]


def exact(d: float, mass: np.ndarray | float) -> np.ndarray:
    """The clamped shaft with its mass spread along it. In rad/s."""
    return derive.catalogue_kernel("single-rotor").natural_frequencies(1, d=d, M=mass)[..., 0]


def pinned_rpm() -> float:
    segment = {"length": LENGTH, "diameter": "8 mm", "E": E, "density": DENSITY}
    supports, disk = [{"at": 0}, {"at": LENGTH}], {"at": LENGTH / 2, "mass": 0.15}
    shaft = derive.make_model({"segment": [segment], "support": supports, "disk": [disk]})
    return derive.solve(shaft, 1).modes[0].rpm


def plot(column: int, scale: float, label: str, path: Path) -> None:
    figure = Figure(figsize=(7.5, 5), layout="constrained")
    axes, masses = figure.subplots(), np.linspace(0.14, 0.36, 23)
    for (mm, printed), colour in zip(PRINTED.items(), COLOURS, strict=False):
        axes.plot(masses, scale * paper_model(mm / 1000, masses), color=colour, label=f"{mm} mm")
        axes.plot(masses, scale * exact(mm / 1000, masses), "--", color=colour, linewidth=1)
        axes.plot(MASSES, [row[column] for row in printed], "o", color=colour)
    diameters, _ = axes.get_legend_handles_labels()
    styles = {"Table 1": "o", "The paper's model": "-", "Exact, clamped": "--"}
    keys = [axes.plot([], [], style, color="black", label=name)[0] for name, style in styles.items()]
    figure.legend(handles=diameters[::-1] + keys, loc="outside right", frameon=False)
    axes.set(xlabel="Rotor mass, kg", ylabel=label, xlim=(0.14, 0.36), ylim=(0, None))
    axes.grid(color="0.9")
    save(figure, path)


def reproduce(folder: Path) -> dict[str, Table]:
    plot(1, RPM, "Critical speed, rpm", folder / "jadhav-figure-4.png")
    plot(0, HZ, "Critical frequency, Hz", folder / "jadhav-figure-5.png")
    rows = []
    for mm, printed in PRINTED.items():
        for mass, (hz, rpm) in zip(MASSES, printed, strict=True):
            d = mm / 1000
            model, true = RPM * paper_model(d, mass), RPM * exact(d, mass)
            rows.append((mm, mass, hz, rpm, printed_formula(d, mass), model, true, percent(rpm, true)))
    columns = {
        "d, mm": "",
        "Rotor, kg": ".2f",
        "Printed, Hz": "",
        "Printed, rpm": ".2f",
        "Its formula": ".2f",
    }
    columns |= {"Its model": ".2f", "Exact": ".2f", "Printed error, %": ".1f"}
    rig = (pinned_rpm(), MEASURED_RPM, PRINTED[8][0][1], RPM * exact(0.008, 0.15))
    return {
        "table_1": Table("Table 1", columns, rows),
        "rig": Table(
            "The rig with 8 mm and 0.15 kg, in rpm",
            {"Exact, pinned": ".2f", "Measured": "", "Printed": ".2f", "Exact, clamped": ".2f"},
            [rig],
        ),
    }


if __name__ == "__main__":
    run(reproduce, __doc__)
