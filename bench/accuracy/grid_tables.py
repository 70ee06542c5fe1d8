"""The tables and the plot of grid.cpp."""

import math
from pathlib import Path
from statistics import mean
from typing import Any

from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from pages import Table
from results import DEFAULT_K, METHODS, Row, column, grouped, percent, read, section

# Where Aggregate Knowledge found inclusion-exclusion usable: the largest size ratio for each p.
USABLE_RATIO = {13: 10, 14: 20, 15: 30, 16: 100}
USABLE_OVERLAP = 0.05


def estimated_grid(directory: Path) -> list[Row]:
    """The grid without the pairs of exact sketches, which every method gets right."""
    return [row for row in read(directory, "grid") if row["b"] > DEFAULT_K]


def half_decades(ratio: float) -> int:
    return round(2 * math.log10(ratio))


def draw_usable(axes: Any, rows: list[Row], method: str) -> Any:
    by_overlap = sorted(grouped(rows, "overlap").items())
    steps = range(max(half_decades(row["b"] / row["a"]) for row in rows) + 1)

    def share(of_overlap: list[Row], step: int) -> float:
        cells = [row for row in of_overlap if half_decades(row["b"] / row["a"]) == step]
        return mean(column(cells, f"{method}_usable", 100)) if cells else math.nan

    shares = [[share(of_overlap, step) for step in steps] for _, of_overlap in by_overlap]
    image = axes.imshow(shares, origin="lower", aspect="auto", cmap="viridis", vmin=0, vmax=100)
    overlaps = [overlap for overlap, _ in by_overlap]
    axes.set_yticks(range(len(overlaps)), [f"{overlap:g}" for overlap in overlaps], fontsize=8)
    axes.set_xticks(steps[::2], [f"$10^{step // 2}$" for step in steps[::2]], fontsize=8)

    bottom = overlaps.index(USABLE_OVERLAP)
    width = sum(10 ** (step / 2) < 1.1 * USABLE_RATIO[rows[0]["p"]] for step in steps)
    corner = (-0.5, bottom - 0.5)
    axes.add_patch(Rectangle(corner, width, len(overlaps) - bottom, fill=False, color="red"))
    return image


@section("Where each method is usable", study="grid")
def usable_regions(directory: Path) -> Any:
    """Aggregate Knowledge's grid has sets of 300 to 100 million values, overlaps from 0.0001 to 1
    and p from 13 to 16, with 100 trials. Here k is 8192, and a cell needs at least one shared
    value. They call an error under 50% usable, and found inclusion-exclusion so only with an
    overlap of at least 0.05 and a size ratio of at most 10, 20, 30 and 100 for those p. That region
    is outlined in red. Pairs of exact sketches are left out, and a white square has no cell.
    """
    by_p = sorted(grouped(estimated_grid(directory), "p").items())
    figure = Figure(figsize=(11, 9), layout="constrained")
    panels = figure.subplots(len(by_p), len(METHODS), sharex=True, sharey=True)
    for row_of_panels, (p, rows) in zip(panels, by_p):
        for axes, method in zip(row_of_panels, METHODS):
            image = draw_usable(axes, rows, method)
            axes.set_title(f"{method}, p = {p:.0f}", fontsize=10)
    figure.colorbar(image, ax=panels, shrink=0.5, label="% of trials within 50% of the truth")
    figure.supxlabel("size of B over size of A")
    figure.supylabel("share of A that is in B")
    return figure


def is_usable_as_published(row: Row) -> bool:
    return bool(row["overlap"] >= USABLE_OVERLAP and row["b"] <= USABLE_RATIO[row["p"]] * row["a"])


@section("Usable estimates", study="grid")
def usable(directory: Path) -> Table:
    """On the same grid, the share of trials that are usable, and the share in which
    inclusion-exclusion is within Aggregate Knowledge's envelope, 1.04 √((|A|² + |B|² + |A ∪ B|²) /
    2^p).
    """
    table = [["p", "Cells", *METHODS, "Envelope holds"]]
    for p, of_p in sorted(grouped(estimated_grid(directory), "p").items()):
        for label, inside in (("inside their region", True), ("outside it", False)):
            rows = [row for row in of_p if is_usable_as_published(row) == inside]
            rates = [f"{method}_usable" for method in METHODS] + ["in_envelope"]
            table.append([f"{p:.0f}", label] + [percent(mean(column(rows, r))) for r in rates])
    return table


def as_number(text: str) -> float:
    return float(text.replace(",", ""))


@section("A tiny set inside a huge one", study="grid")
def misses(directory: Path) -> Table:
    """When B is thousands of times larger than A, often no key of A is sampled and no register
    tells of it. The sketches then look the same whether A is inside B or apart from it.
    Inclusion-exclusion answers "all of A" to both, and is best when that is so. The theta rule
    answers 0 to both, and is best when the overlap is small. No estimator can match both. The table
    counts the cells of the grid in which `calibrated` has over 1.1 times the error of another
    method.

    A method's error can hang on an event that 100 trials seldom hold, such as one match that counts
    for thousands of values. Where fewer than 30 such events are expected, another method's error is
    taken to be at least what they add in theory. The last column counts the misses without that
    allowance.
    """
    table = [["p", "Cells", "Missed", "Least ratio missed", "Least overlap missed", "As observed"]]
    for p, rows in sorted(grouped(read(directory, "grid"), "p").items()):
        missed = [row for row in rows if row["missed"]]
        ratio = min((f"{r['b'] / r['a']:,.0f}" for r in missed), key=as_number, default="")
        overlap = min((f"{row['overlap']:g}" for row in missed), key=as_number, default="")
        as_observed = f"{sum(column(rows, 'missed_as_observed')):.0f}"
        table.append([f"{p:.0f}", str(len(rows)), str(len(missed)), ratio, overlap, as_observed])
    return table
