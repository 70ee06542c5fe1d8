"""The table of coverage.cpp."""

from pathlib import Path
from statistics import mean, median

from pages import Table
from results import column, grouped, percent, read, section


@section("Bounds", study="coverage")
def coverage(directory: Path) -> Table:
    """The share of trials in which bounds held the truth, on average and in the lowest cell, with
    500 trials a cell. The cells run from (4, 16) to (14, 8192), with k = 0 and with mixed sizes,
    and from just past the exact form to 10 million values. A cell whose bounds hold exactly 95% of
    the time shows 92% to 98% in 500 trials, and many cells share their sets, so the low ones come
    in groups.

    Width is the median cell's mean 95% interval, over 3.92 times its RMS error. It is above 1 where
    matches are few, and below 1 where a bound of 0 cuts the interval short. Bounds are also wider
    than the error calls for where there is no error at all: the Jaccard index of equal sets, and an
    exact set inside another. They must still allow for a few values that the sketches would not
    show.
    """
    table = [["Question", "Cells", "80%", "95%", "Lowest", "99%", "Lowest", "99.9%", "Width"]]
    for family, rows in sorted(grouped(read(directory, "coverage"), "family").items()):
        at80, at95, at99, at999 = (column(rows, f"at{level}") for level in (80, 95, 99, 999))
        rates = [mean(at80), mean(at95), min(at95), mean(at99), min(at99), mean(at999)]
        width = median(row["width"] / (2 * 1.96 * row["rms"]) for row in rows if row["rms"] > 0)
        table.append([family, str(len(rows)), *map(percent, rates), f"{width:.2f}"])
    return table
