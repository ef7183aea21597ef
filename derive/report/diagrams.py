"""Results as a document's diagrams. Unlike those of `derive.figures`, they are set in the document's type."""

from itertools import groupby

import numpy as np

from derive.analysis.diagrams import Campbell, SpeedMap
from derive.analysis.pulsating import PulsatingRegions
from derive.analysis.responses import Orbit, Response
from derive.analysis.results import UNITS
from derive.analysis.stabilities import Stability
from derive.emit.drawing import Plot
from derive.emit.mathematics import decimal_latex
from derive.emit.text import latex_text
from derive.report.tables import map_label

_RPM, _HZ = UNITS["rpm"], UNITS["Hz"]
_SPIN = "Spin speed $n$, rpm"
_STYLES = {"backward": 1, "mixed": 2, "y": 1, "flutter": 1}
_MOST_CURVES = 6


def _named(kind: str | None) -> tuple[int, str | None]:
    """The style and the label of a whirl or a plane."""
    return _STYLES.get(kind or "", 0), f"plane ${kind}$" if kind in ("x", "y") else kind


def campbell_plot(diagram: Campbell) -> Plot:
    spins = diagram.spin_rad_s
    top = 1.05 * (diagram.complete_below_rad_s or spins[-1]) * _HZ
    plot = Plot((0, spins[-1] * _RPM), (0, top), _SPIN, "Frequency $f$, Hz", size=(12.5, 7.5))
    for branch in diagram.branches:
        for whirl, run in groupby(range(1, spins.size), key=branch.whirls.__getitem__):
            rows = list(run)
            part = slice(rows[0] - 1, rows[-1] + 1)
            plot.curve(spins[part] * _RPM, branch.rad_s[part] * _HZ, *_named(whirl or branch.plane))
    for order in diagram.orders:
        plot.curve(
            spins[[0, -1]] * _RPM, order * spins[[0, -1]] * _HZ, None, f"order ${decimal_latex(order)}$"
        )
    if shown := [critical for critical in diagram.criticals if critical.branch]:
        plot.marks([c.rpm for c in shown], [c.order * c.hz for c in shown], label="critical speed")
    return plot


def map_plot(result: SpeedMap) -> Plot | None:
    order = np.argsort(result.values)
    values, listed = result.values[order], [result.solutions[n].modes for n in order]
    speeds = np.full((max(map(len, listed)), values.size), np.nan)
    for column, modes in enumerate(listed):
        speeds[: len(modes), column] = [float(mode.rpm) for mode in modes]
    if values[0] == values[-1] or not speeds.size:
        return None
    log = values[0] > 0 and values[-1] > 50 * values[0]
    heights = (np.nanmin(speeds) / 1.5 if log else 0, np.nanmax(speeds) * 1.2)
    plot = Plot(
        (values[0], values[-1]), heights, map_label(result), "$n$, rpm", size=(12.5, 7), log="xy" * bool(log)
    )
    for curve in speeds:
        plot.curve(values, curve)
    return plot


def growth_plot(result: Stability) -> Plot | None:
    if not (growth := result._growth) or not result.bands:
        return None
    highest = max(float(band.peak_growth_per_s) for band in result.bands) * 1.1
    plot = Plot((0, result.up_to_rad_s * _RPM), (0, highest), _SPIN, "Growth rate, 1/s", size=(12.5, 5))
    for band in result.bands:
        start, end = float(band.from_rad_s), float(band.to_rad_s)
        spins = start + (end - start) * (1 - np.cos(np.linspace(0, np.pi, 41))) / 2  # it rises like a root
        plot.area(np.r_[start, spins, end] * _RPM, np.r_[0, growth(spins, band.kind), 0], *_named(band.kind))
    for mode in result.gravity_criticals:
        plot.curve([float(mode.rpm)] * 2, [0, highest], None, "gravity critical speed")
    return plot


def response_plots(response: Response) -> dict[str, Plot]:
    """By what they show: "amplitude", "lag" and "force". Of many places, each has those that move most."""
    response = response._finer or response
    spins, plots = response.spin_rad_s * _RPM, {}
    # Next to an unbounded peak, the curves may leave the frame.
    poles = np.array([peak.rpm for peak in response.peaks if not np.isfinite(peak.amplitude)])
    calm = abs(spins[:, None] / poles - 1).min(axis=1, initial=1) > 2e-3

    def largest(orbit: Orbit) -> float:
        return float(np.nan_to_num(orbit.amplitude[calm]).max(initial=0))

    def chosen(orbits: tuple[Orbit, ...]) -> list[Orbit]:
        return sorted(
            sorted(filter(largest, orbits), key=largest)[-_MOST_CURVES:], key=lambda orbit: orbit.at
        )

    for name, orbits, scale, label in (
        ("amplitude", chosen(response.deflections), 1e6, r"Amplitude, \textmu m"),
        ("force", chosen(response.bearing_forces), 1, "Bearing force, N"),
    ):
        if highest := scale * max(map(largest, orbits), default=0):
            plots[name] = Plot(
                (0, spins[-1]), (highest / 5000, highest * 2), _SPIN, label, size=(12.5, 4.5), log="y"
            )
            for style, orbit in enumerate(orbits):
                plots[name].curve(spins, scale * orbit.amplitude, style, latex_text(orbit.name))
    lags = Plot((0, spins[-1]), (0, 360), _SPIN, "Lag, degrees", size=(12.5, 3.5), y_ticks=range(0, 361, 90))
    for style, orbit in enumerate(chosen(response.deflections)):
        lag = np.where(orbit.x != 0, orbit.columns()["x_lag_deg"], np.nan)
        wraps = np.flatnonzero(abs(np.diff(lag)) > 270) + 1
        lags.curve(
            np.insert(spins, wraps, np.nan), np.insert(lag, wraps, np.nan), style, latex_text(orbit.name)
        )
        plots["lag"] = lags
    return {name: plots[name] for name in ("amplitude", "lag", "force") if name in plots}


def regions_plot(chart: PulsatingRegions) -> Plot | None:
    order = np.argsort(chart.betas)
    betas, edges = chart.betas[order], [region.rad_s[order] * _HZ for region in chart.regions]
    if betas[0] == betas[-1] or not np.isfinite(edges).any():
        return None
    plot = Plot((0, np.nanmax(edges) * 1.05), (betas[0], betas[-1]), "Frequency of the force, Hz", r"$\beta$")
    for style, (region, pairs) in enumerate(zip(chart.regions, edges, strict=True)):
        whole = np.isfinite(pairs).all(axis=1) & (np.array(region.checks)[order, 0] != "split")
        for is_whole, run in groupby(range(betas.size), key=whole.__getitem__):
            if is_whole and (rows := list(run)):
                outline = np.r_[pairs[rows, 0], pairs[rows[::-1], 1]]
                plot.area(outline, betas[rows + rows[::-1]], style, f"{region.name} region")
    return plot
