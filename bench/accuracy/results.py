"""Reads the CSV files that the accuracy studies write, for the sections of NAME_tables.py."""

import csv
from collections import defaultdict
from pathlib import Path
from statistics import geometric_mean
from typing import Any, Iterable

from pages import Part

ACCURACY = Part(
    "Accuracy",
    """How far answers are from the truth, on sets whose true sizes are known. The sets are runs of
    consecutive integers, sketched by the extension's own code, so the figures do not depend on the
    machine. `make accuracy` measures them all.

    *RMS error* is the root of the error's mean square, and *bias* is its mean. A *cell* is one
    question about one kind of sets, asked in many trials. The yardstick is the *theta rule* of
    Apache DataSketches: the sampled members of a set, divided by the sampling rate. The default
    size is p = 14 and k = 8192.
    """,
)
section = ACCURACY.section

Row = dict[str, Any]

METHODS = ("calibrated", "minhash", "theta", "inclusion_exclusion")

DEFAULT_K = 8192

OURS, PEER, GUIDE = "#0b6fb8", "#e08214", "#666666"  # the colours of plots


def parse(field: str) -> float | str:
    try:
        return float(field)
    except ValueError:
        return field


def read(directory: Path, name: str) -> list[Row]:
    with (directory / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        rows = csv.DictReader(file, delimiter=";")
        return [{key: parse(field) for key, field in row.items()} for row in rows]


def grouped(rows: Iterable[Row], key: str) -> dict[Any, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row[key]].append(row)
    return groups


def column(rows: Iterable[Row], key: str, scale: float = 1) -> list[float]:
    return [scale * row[key] for row in rows]


def percent(share: float) -> str:
    return f"{100 * share:.1f}%"


def three_digits(share: float) -> str:
    return f"{100 * share:#.3g}".rstrip(".") if share < 10 else f"{100 * share:,.0f}"


def gain(rows: list[Row]) -> str:
    """The geometric mean of our RMS error over the theta rule's."""
    ratios = [row["rms"] / row["theta"] for row in rows if row["rms"] > 0 and row["theta"] > 0]
    return f"{geometric_mean(ratios):.2f}" if ratios else ""
