"""The table of derived.cpp."""

from pathlib import Path
from statistics import mean

from pages import Table
from results import column, gain, grouped, percent, read, section


@section("Long expressions", study="derived")
def derived(directory: Path) -> Table:
    """Unions and intersections of 2 to 365 daily sketches, by aggregate and by `old || new` or `old
    & new` one at a time. A sliding window gives the aggregate's figures. There are 400 trials at
    four sizes from (4, 16) up, one of them mixed, and 100 at the default size with up to 30
    operands. Error is the RMS error over the theta rule's on the result's own sample, as a
    geometric mean.
    """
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
