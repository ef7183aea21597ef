"""What the scripts in this folder share: tables, figures and the command line."""

import argparse
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

MODELS = Path(__file__).resolve().parent.parent
RPM, HZ = 30 / np.pi, 0.5 / np.pi  # of one rad/s
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")


@dataclass
class Table:
    """Unrounded rows, which print as Markdown. None is a blank cell."""

    title: str
    formats: dict[str, str]  # the format of each column, by its heading
    rows: list[tuple[Any, ...]]

    def __getitem__(self, heading: str) -> list[Any]:
        column = list(self.formats).index(heading)
        return [row[column] for row in self.rows]

    def __str__(self) -> str:
        lines = ["| " + " | ".join(self.formats) + " |", "|---" * len(self.formats) + "|"]
        for row in self.rows:
            cells = zip(row, self.formats.values(), strict=True)
            lines.append("| " + " | ".join("" if x is None else format(x, spec) for x, spec in cells) + " |")
        return "\n".join(lines)


def percent(value: Any, reference: Any) -> Any:
    return 100 * (value / reference - 1)


def save(figure: Figure, path: Path) -> None:
    figure.savefig(path, dpi=80)


def run(reproduce: Callable[[Path], dict[str, Table]], description: str | None) -> None:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("folder", type=Path, help="where to write the figures")
    folder = parser.parse_args().folder
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        parser.error(f"cannot use {folder} as a folder: {error.strerror}")
    for table in reproduce(folder).values():
        print(f"{table.title}\n\n{table}\n")
