"""publish.py RESULTS PAGE: writes the studies' tables into the page, and their plots beside it."""

import sys
from pathlib import Path
from statistics import geometric_mean, mean, median
from typing import Callable

from pages import with_table
from plots import PLOTS
from results import (
    METHODS,
    USABLE_OVERLAP,
    USABLE_RATIO,
    Row,
    column,
    estimated_grid,
    grouped,
    read,
)

Table = list[list[str]]


def percent(share: float) -> str:
    return f"{100 * share:.1f}%"


def three_digits(share: float) -> str:
    return f"{100 * share:#.3g}".rstrip(".") if share < 10 else f"{100 * share:,.0f}"


def verdicts(directory: Path) -> Table:
    return [["Criterion", "Measured", "Cells missed"]] + [
        [row["criterion"], row["measured"], f"{row['missed']:.0f} of {row['cells']:,.0f}"]
        for row in read(directory, "verdicts")
    ]


def pairs(directory: Path) -> Table:
    errors = [*METHODS, "target"]
    return [["Size of A", "Size of B", "Overlap", *errors]] + [
        [f"{row['a']:,.0f}", f"{row['b']:,.0f}", f"{row['overlap']:g}"]
        + [three_digits(row[name]) for name in errors]
        for row in read(directory, "pairs")
    ]


def coverage(directory: Path) -> Table:
    table = [["Question", "Cells", "80%", "95%", "Lowest", "99%", "Lowest", "99.9%", "Width"]]
    for family, rows in sorted(grouped(read(directory, "coverage"), "family").items()):
        at80, at95, at99, at999 = (column(rows, f"at{level}") for level in (80, 95, 99, 999))
        rates = [mean(at80), mean(at95), min(at95), mean(at99), min(at99), mean(at999)]
        width = median(row["width"] / (2 * 1.96 * row["rms"]) for row in rows if row["rms"] > 0)
        table.append([family, str(len(rows)), *map(percent, rates), f"{width:.2f}"])
    return table


def is_usable_as_published(row: Row) -> bool:
    return bool(row["overlap"] >= USABLE_OVERLAP and row["b"] <= USABLE_RATIO[row["p"]] * row["a"])


def usable(directory: Path) -> Table:
    table = [["p", "Cells", *METHODS, "Envelope holds"]]
    for p, of_p in sorted(grouped(estimated_grid(directory), "p").items()):
        for label, inside in (("inside their region", True), ("outside it", False)):
            rows = [row for row in of_p if is_usable_as_published(row) == inside]
            rates = [f"{method}_usable" for method in METHODS] + ["in_envelope"]
            table.append([f"{p:.0f}", label] + [percent(mean(column(rows, r))) for r in rates])
    return table


def misses(directory: Path) -> Table:
    table = [["p", "Cells", "Missed", "Least ratio missed", "Least overlap missed", "As observed"]]
    for p, rows in sorted(grouped(read(directory, "grid"), "p").items()):
        missed = [row for row in rows if row["missed"]]
        ratio = min((f"{r['b'] / r['a']:,.0f}" for r in missed), key=as_number, default="")
        overlap = min((f"{row['overlap']:g}" for row in missed), key=as_number, default="")
        as_observed = f"{sum(column(rows, 'missed_as_observed')):.0f}"
        table.append([f"{p:.0f}", str(len(rows)), str(len(missed)), ratio, overlap, as_observed])
    return table


def gain(rows: list[Row]) -> str:
    """The geometric mean of our RMS error over the theta rule's."""
    ratios = [row["rms"] / row["theta"] for row in rows if row["rms"] > 0 and row["theta"] > 0]
    return f"{geometric_mean(ratios):.2f}" if ratios else ""


def derived(directory: Path) -> Table:
    table = [["Operands", "Way", "95%", "Lowest", "Error of 2 to 9", "Of 30 to 365"]]
    for shape, of_shape in grouped(read(directory, "derived"), "shape").items():
        for way, rows in sorted(grouped(of_shape, "way").items()):
            if not gain(rows) or way.endswith("window"):
                continue
            covered = column(rows, "covered")
            few, many = ([r for r in rows if (r["operands"] < 30) == x] for x in (True, False))
            rates = [percent(mean(covered)), percent(min(covered))]
            table.append([shape, way, *rates, gain(few), gain(many)])
    return table


def reports(directory: Path) -> Table:
    table = [["Report", "Cells", "95%", "Error with 30 to 1,000 keys", "With more"]]
    for name, rows in sorted(grouped(read(directory, "reports"), "report").items()):
        small = [row for row in rows if 30 <= row["keys"] < 1000]
        large = [row for row in rows if row["keys"] >= 1000]
        covered = percent(mean(column(rows, "covered")))
        table.append([name, str(len(rows)), covered, gain(small), gain(large)])
    return table


def as_number(text: str) -> float:
    return float(text.replace(",", ""))


TABLES: tuple[Callable[[Path], Table], ...] = (
    verdicts,
    pairs,
    coverage,
    usable,
    misses,
    derived,
    reports,
)


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    directory, page = map(Path, sys.argv[1:])

    text = page.read_text(encoding="utf-8")
    for table in TABLES:
        text = with_table(text, table.__name__, table(directory))
    page.write_text(text, encoding="utf-8")

    images = page.parent / "images"
    images.mkdir(exist_ok=True)
    for plot in PLOTS:
        plot(directory).savefig(images / f"{plot.__name__}.png", dpi=90)
    print(f"wrote {page} and {len(PLOTS)} plots in {images}")


if __name__ == "__main__":
    main()
