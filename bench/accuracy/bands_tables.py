"""The tables and the plot of ../duplicates/recall.cpp."""

from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from pages import Table
from results import OURS, PEER, column, grouped, percent, read, section

COLOURS = ("#2e8b57", PEER, OURS, "#8e44ad")


@section("The chance of sharing a band", study="bands")
def bands(directory: Path) -> Any:
    """A band matches if two sets agree on r members drawn at random. So with b bands, a pair with
    the Jaccard index J matches in some band with a chance of 1 − (1 − J^r)^b, whatever the sets'
    size. The lines are that formula, and the marks are measured.
    """
    figure = Figure(figsize=(8, 4.2), layout="constrained")
    axes = figure.subplots()
    indexes = [step / 200 for step in range(201)]
    by_similarity = grouped(read(directory, "curve"), "similarity")
    for (similarity, rows), colour in zip(by_similarity.items(), COLOURS):
        count, width = rows[0]["bands"], rows[0]["width"]
        chances = [1 - (1 - index**width) ** count for index in indexes]
        axes.plot(indexes, chances, color=colour, label=f"similarity {similarity:g}")
        axes.axvline(similarity, color=colour, linestyle=":", linewidth=1)
        for of_size, marker in zip(grouped(rows, "size").values(), "ox"):
            points = column(of_size, "jaccard"), column(of_size, "found")
            axes.plot(*points, marker, color=colour, fillstyle="none")
    for size, marker in zip(grouped(read(directory, "curve"), "size"), "ox"):
        axes.plot([], [], marker, color="black", fillstyle="none", label=f"{size:,.0f} values")
    axes.set(xlabel="Jaccard index of the pair", ylabel="chance of sharing a band", xlim=(0, 1))
    axes.set_title("At a recall of 0.99: the formula, and as measured")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    return figure


@section("Bands and the keys that they need", study="bands")
def bandings(directory: Path) -> Table:
    """The b and r that `hll_minhash_bands` chooses, and the keys that a sketch must have unless it
    is exact.
    """
    by_recall = grouped(read(directory, "bandings"), "recall")
    header = ["similarity"]
    for recall in by_recall:
        header += [f"b, r at a recall of {recall:g}", "keys"]
    return [header] + [
        [f"{same[0]['similarity']:g}"]
        + [
            cell
            for row in same
            for cell in (f"{row['bands']:.0f}, {row['width']:.0f}", f"{row['keys']:,.0f}")
        ]
        for same in zip(*by_recall.values())
    ]


@section("Pairs right at the similarity", study="bands")
def promise(directory: Path) -> Table:
    """Each size is tried on 4,000 pairs at a Jaccard index of 0.8, of which one set lies inside the
    other, and on as many at 0.6. The size of 3 is tried at 2/3. The table has the forms at 0.8, and
    the lower of the two shares found. The standard error is 0.15 points at a recall of 99%, and 0.8
    at 50%. The sets are unions of pieces, drawn from a pool of 200 or more.

    - *default*: both sketches have p = 14 and k = 8192.
    - *mixed*: the first has p = 10 and k = 2048.
    - *least*: the first has p = 4, and the least k that gives no error.
    - *derived*: the first is a difference of default sketches, and the second an intersection.

    The *least* rows have next to nothing to spare, so they fall on either side of the promise by
    chance. One of the study's criteria tries that case on enough pairs to tell, with keys that are
    drawn directly.
    """
    cells = read(directory, "promise")
    recalls = sorted(grouped(cells, "recall"), reverse=True)
    table = [["values in the pair", "sketches", "forms", *(f"found, for {r:.0%}" for r in recalls)]]
    for size, of_size in grouped(cells, "size").items():
        for kind, rows in grouped(of_size, "kind").items():
            by_recall = grouped(rows, "recall")
            found = (percent(min(column(by_recall[recall], "found"))) for recall in recalls)
            table.append([f"{size:,.0f}", kind, rows[0]["forms"], *found])
    return table
