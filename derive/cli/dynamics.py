"""The commands for stability and for the unbalance response, with their tables."""

import math
from typing import Annotated

import typer

import derive
from derive.analysis.results import UNITS, per_rad_s
from derive.cli.options import (
    AnyDigits,
    Csv,
    Json,
    Lump,
    Model,
    Outputs,
    Plot,
    Settings,
    TheoryFile,
    read_shaft,
)
from derive.cli.tables import short, show, show_notes
from derive.emit.text import printable

Unit = Annotated[str, typer.Option("--unit", metavar="UNIT", help="For the speeds: rpm, Hz or rad/s.")]
_MOST_ROWS = 25


def stability(
    model: Model,
    up_to: Annotated[
        str, typer.Option(metavar="S", help='The top speed, as in "6000 rpm".', show_default=False)
    ],
    settings: Settings = None,
    digits: AnyDigits = None,
    chart: Annotated[
        bool, typer.Option("--chart", help="Vary the asymmetry too: the stability chart.")
    ] = False,
    epsilon: Annotated[
        str | None,
        typer.Option(metavar="RANGE", help="The chart's asymmetries, as in 0:0.5:21. It implies --chart."),
    ] = None,
    unit: Unit = "rpm",
    lump: Lump = None,
    theory_file: TheoryFile = None,
    as_json: Json = False,
    csv: Csv = None,
    plot: Plot = None,
) -> None:
    """Print the bands of unstable speed of an asymmetric shaft, and its gravity critical speeds."""
    outputs, shaft = Outputs(model, as_json, csv, plot), read_shaft(model, settings, lump, theory_file)
    unit = per_rad_s(unit)[0]
    if not chart and epsilon is None:
        result = derive.stability(shaft, up_to, digits=digits)
        outputs.give(result, lambda: _show_stability(result, digits is not None), unit=unit)
    elif digits is None:
        rows = derive.stability_chart(shaft, up_to, epsilon)
        outputs.give(rows, lambda: _show_chart(rows, unit), unit=unit)
    else:
        raise derive.InputError("--digits is for one asymmetry, not for a chart")


def response(
    model: Model,
    settings: Settings = None,
    up_to: Annotated[
        str | None,
        typer.Option(metavar="S", help="The top speed. By default, past the running or the critical speeds."),
    ] = None,
    running: Annotated[
        str | None, typer.Option(metavar="S", help="The running speed, for separation margins.")
    ] = None,
    at: Annotated[
        list[str] | None,
        typer.Option(metavar="X", help="A place to read; by default, the stations. Repeatable."),
    ] = None,
    speeds: Annotated[int, typer.Option(metavar="N", help="How many spin speeds.")] = 200,
    unit: Unit = "rpm",
    lump: Lump = None,
    theory_file: TheoryFile = None,
    as_json: Json = False,
    csv: Csv = None,
    plot: Plot = None,
) -> None:
    """Print the unbalance response: amplitudes, phases, bearing forces and peaks. It draws a Bode plot."""
    outputs, shaft = Outputs(model, as_json, csv, plot), read_shaft(model, settings, lump, theory_file)
    unit = per_rad_s(unit)[0]
    result = derive.unbalance_response(shaft, up_to, running=running, at=at or (), speeds=speeds)
    outputs.give(result, lambda: _show_response(result, unit), unit=unit)


def _show_stability(result: derive.Stability, all_digits: bool) -> None:
    write, keys = str if all_digits else short, {"rad/s": "rad_s", "Hz": "hz", "rpm": "rpm"}
    print(printable(result.title))
    print("Unstable speeds" + ": none in this range" * (not result.bands))
    rows = []
    for band in result.bands:
        peak = [
            str(value) if all_digits else f"{value:#.6g}"
            for value in (band.peak_growth_per_s, band.peak_at_rad_s)
        ]
        for end, first, last in (("from", band.kind, peak), ("to", "", ["", ""])):
            rows.append([first, end, *(write(getattr(band, f"{end}_{key}")) for key in keys.values()), *last])
    if rows:
        show(["Kind", "", *keys, "Peak growth, 1/s", "at rad/s"], rows, left=1)
    print("\nGravity critical speeds" + ": none in this range" * (not result.gravity_criticals))
    if result.gravity_criticals:
        show(
            ["", *keys],
            [
                [str(m.index), *(write(getattr(m, k)) for k in keys.values())]
                for m in result.gravity_criticals
            ],
        )
    show_notes([f"A band narrower than {result.resolution:g} of its speed is not listed.", *result.notes])


def _show_chart(chart: derive.StabilityChart, unit: str) -> None:
    def speed(rad_s: object) -> str:
        return f"{float(rad_s) * UNITS[unit]:.6g}"  # type: ignore[arg-type]

    print(f"{printable(chart.title)}\nSpeeds in {unit}; the model's own asymmetry is {chart.epsilon:.6g}")
    rows = [
        [
            f"{epsilon:.6g}",
            *(
                ", ".join(f"{speed(b.from_rad_s)}-{speed(b.to_rad_s)}" for b in row.bands if b.kind == kind)
                for kind in ("divergence", "flutter")
            ),
            ", ".join(speed(mode.rad_s) for mode in row.gravity_criticals),
        ]
        for epsilon, row in zip(chart.epsilons, chart.rows, strict=True)
    ]
    show(["Epsilon", "Divergence", "Flutter", "Gravity"], rows, left=4)
    show_notes(chart.notes)


def _show_response(result: derive.Response, unit: str) -> None:
    def figure(value: float | None, digits: int = 5) -> str:
        return (
            "-"
            if value is None or math.isnan(value)
            else "unbounded"
            if math.isinf(value)
            else f"{value:#.{digits}g}".removesuffix(".")
        )

    print(printable(result.title))
    print("Amplitudes in um, each with its lag along x in degrees; bearing forces in N")
    every = math.ceil(result.spin_rad_s.size / _MOST_ROWS)
    columns = [[f"{spin * UNITS[unit]:.6g}" for spin in result.spin_rad_s]]
    for orbit in result.deflections:
        lags = orbit.columns()["x_lag_deg"]
        columns.append(
            [
                f"{figure(1e6 * a)} {round(lag, 1) % 360:5.1f}"
                for a, lag in zip(orbit.amplitude, lags, strict=True)
            ]
        )
    columns += [list(map(figure, orbit.amplitude)) for orbit in result.bearing_forces]
    headings = [
        unit,
        *(o.name for o in result.deflections),
        *(f"force, {o.name}" for o in result.bearing_forces),
    ]
    show(headings, [list(row) for row in zip(*columns, strict=True)][::-every][::-1])
    margins = result.running_rad_s is not None
    running = f", for a running speed of {(result.running_rad_s or 0) * UNITS[unit]:.6g} {unit}"
    print("\nPeaks" + running * margins + ": none in this range" * (not result.peaks))
    rows = [
        [
            p.probe,
            *(figure(speed, 6) for speed in (p.rad_s, p.hz, p.rpm)),
            figure(1e6 * p.amplitude),
            figure(p.amplification, 4),
        ]
        + [figure(100 * (p.separation_margin or 0), 3)] * margins
        for p in result.peaks
    ]
    if rows:
        show(["At", "rad/s", "Hz", "rpm", "um", "Amplification", *["Margin, %"] * margins], rows, left=1)
    show_notes(
        [*result.notes, *[f"One speed in {every} is shown; --csv and --json have them all."] * (every > 1)]
    )
