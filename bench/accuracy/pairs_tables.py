"""The tables and the plot of pairs.cpp."""

import math
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from pages import Table
from results import GUIDE, METHODS, OURS, PEER, column, grouped, read, section, three_digits


@section("Intersections", study="pairs")
def pairs(directory: Path) -> Table:
    """RMS error in percent at the default size, from 3,000 trials. Overlap is the share of A that
    is in B. `calibrated` is what `&` gives. The other methods are applied to the same sketches, of
    which inclusion-exclusion reads only the registers, a fifth of the bytes.
    """
    return [["Size of A", "Size of B", "Overlap", *METHODS]] + [
        [f"{row['a']:,.0f}", f"{row['b']:,.0f}", f"{row['overlap']:g}"]
        + [three_digits(row[name]) for name in METHODS]
        for row in read(directory, "pairs")
    ]


@section("At equal bytes", study="bytes")
def equal_bytes(directory: Path) -> Table:
    """RMS error in percent for sets of a million, from 2,000 trials, at sizes that take about the
    same bytes. The last row is a plain HyperLogLog with inclusion-exclusion.
    """
    return [["p, k", "Size", "Count", "Overlap of 1%", "Overlap of 50%"]] + [
        [f"{row['p']:.0f}, {row['k']:.0f}", f"{row['bytes'] / 1024:.0f} KB"]
        + [three_digits(row[name]) for name in ("count", "small_overlap", "large_overlap")]
        for row in read(directory, "bytes")
    ]


@section("Beside DataSketches", study="")
def datasketches(_: Path) -> Table:
    """These figures were measured once, with Apache DataSketches' own code for its two sketches. No
    command here repeats them, and the number of trials and the library's version are not on record.
    Each sketch took about 42,000 bytes. The figures are the RMS error in percent for a count, and
    for the overlap of two sets of a million. CPC only counts, so its overlaps are by
    inclusion-exclusion.

    So a sketch that only counts is better at counts and large overlaps, and this one at small
    overlaps.
    """
    return [
        ["Sketch", "Count", "Overlap of 1%", "Overlap of 50%"],
        ["hll_minhash", "0.67", "10.4", "0.95"],
        ["theta, compressed", "1.22", "11.6", "1.69"],
        ["CPC", "0.24", "30", "0.39"],
    ]


@section("Intersections of 100 million", study="adroll-pairs")
def adroll_pairs(directory: Path) -> Any:
    """AdRoll's experiment intersects two sets of 100 million values at p = 18, 128 times. Cells in
    which no trial had a match are not drawn.
    """
    by_k = grouped(read(directory, "adroll_pairs"), "k")
    figure = Figure(figsize=(9, 3.8), layout="constrained")
    for axes, (k, of_k) in zip(figure.subplots(1, 2, sharey=True), sorted(by_k.items())):
        rows = [row for row in of_k if row["minhash_sigma"] > 0]
        indexes = column(rows, "jaccard")
        theory = [100 * math.sqrt((1 - j) / (j * k) + 1.04**2 / 2**18) for j in indexes]
        axes.plot(indexes, theory, color=GUIDE, label="minhash in theory")
        axes.plot(indexes, column(rows, "minhash_sigma", 100), "o", color=PEER, label="minhash")
        sigmas = column(rows, "calibrated_sigma", 100)
        axes.plot(indexes, sigmas, "s", color=OURS, markersize=4, label="calibrated")
        axes.set(xscale="log", yscale="log", xlabel="Jaccard index", title=f"k = {k:.0f}")
        axes.grid(alpha=0.3)
    figure.axes[0].set_ylabel("sigma of the intersection, in %")
    figure.axes[0].legend()
    return figure
