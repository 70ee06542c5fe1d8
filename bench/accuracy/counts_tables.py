"""The plots of counts.cpp."""

from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from results import DEFAULT_K, OURS, PEER, column, grouped, read, section


@section("Counts", study="counts")
def counts(directory: Path) -> Any:
    """There are 4,000 trials up to a million values, and 400 beyond. Up to k values a count is
    exact.
    """
    rows = [row for row in read(directory, "counts") if row["size"] >= 100]
    sizes = column(rows, "size")
    figure = Figure(figsize=(8, 3.6), layout="constrained")
    axes = figure.subplots()
    axes.plot(sizes, column(rows, "registers_rms", 100), color=PEER, label="RMS error, k = 0")
    axes.plot(sizes, column(rows, "rms", 100), color=OURS, label="RMS error, k = 8192")
    axes.plot(sizes, column(rows, "bias", 100), ":", color=OURS, label="bias, k = 8192")
    axes.set(xscale="log", xlabel="distinct values", ylabel="%", title="Counts at p = 14")
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left")
    return figure


@section("Counts at each p", study="adroll-counts")
def adroll_counts(directory: Path) -> Any:
    """AdRoll's experiment counts up to 200 million values with each p, 128 times. With k = 0 the
    sketch is a plain HyperLogLog.
    """
    by_p = grouped((row for row in read(directory, "adroll_counts") if row["size"] > 0), "p")
    figure = Figure(figsize=(11, 6), layout="constrained")
    for axes, (p, of_p) in zip(figure.subplots(3, 5, sharex=True).flat, sorted(by_p.items())):
        for k, color in ((0, PEER), (DEFAULT_K, OURS)):
            rows = grouped(of_p, "k")[k]
            low, high = ([100 * (r["bias"] + z * r["sigma"]) for r in rows] for z in (-3, 3))
            sizes = column(rows, "size")
            axes.fill_between(sizes, low, high, color=color, alpha=0.6, label=f"k = {k}")
        axes.set(xscale="log", title=f"p = {p:.0f}", xticks=[1, 1e4, 1e8])
    figure.axes[0].legend(loc="lower right", fontsize="small")
    figure.supxlabel("distinct values")
    figure.supylabel("error in %, mean ± 3 sigma")
    return figure
