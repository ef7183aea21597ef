"""Chart Wahab et al.'s three shafts at rest and spinning: python examples/pulsating_charts.py FILE.png"""

import sys
from pathlib import Path

from matplotlib.figure import Figure

import derive

ENDS = ("pinned-pinned", "clamped-pinned", "clamped-free")
SPINS = ("0 rpm", "30000 rpm")

figure = Figure(figsize=(10, 6), layout="constrained")
for column, ends in zip(figure.subplots(2, 3, sharex="col", sharey=True).T, ENDS, strict=True):
    shaft = derive.load_model(Path(__file__).with_name(f"timoshenko-{ends}.toml"))
    for axes, spin in zip(column, SPINS, strict=True):
        chart = derive.pulsating_regions(shaft, beta="0:1:21", spin=spin)
        for region, colour in zip(chart.to_dict()["regions"], ("#0072b2", "#d55e00"), strict=True):
            lower, upper = ([hz or float("nan") for hz in region[side]["hz"]] for side in ("lower", "upper"))
            axes.fill_betweenx(chart.betas, lower, upper, color=colour, alpha=0.5, label=region["name"])
        axes.set(title=f"{ends}, {spin}", xlabel="Frequency of the force φ, Hz", ylabel="β", ylim=(0, 1))
        axes.label_outer()
figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=2, frameon=False)
figure.savefig(sys.argv[1], dpi=90)
