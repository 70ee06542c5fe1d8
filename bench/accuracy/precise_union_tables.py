"""The table of the precise union."""

from pathlib import Path

from pages import Table
from results import percent, read, section


@section("Precise unions", study="precise_union")
def precise_unions(directory: Path) -> Table:
    """Two audiences are each united from ten daily sketches, and then intersected. A precise union
    has the bytes of a direct build at its k, so it has that build's error too.
    """
    header = ["each audience", "RMS error, `union_agg`", "precise", "its k", "bias", "bounds hold"]
    return [header] + [
        [
            row["scenario"],
            percent(row["ordinary"]),
            percent(row["precise"]),
            f"{row['k']:,.0f}",
            percent(row["bias"]),
            percent(row["coverage"]),
        ]
        for row in read(directory, "precise_union")
    ]
