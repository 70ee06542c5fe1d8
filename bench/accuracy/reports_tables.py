"""The tables of reports.cpp, small_gains.cpp and formulas.cpp."""

from pathlib import Path
from statistics import geometric_mean, mean

from pages import Table
from results import Row, column, gain, grouped, percent, read, section


def with_keys(rows: list[Row]) -> list[Row]:
    """The cells with enough keys for the theta rule to be a yardstick."""
    return [row for row in rows if row["keys"] >= 30 and row["trials"] >= 30 and row["theta"] > 0]


def mean_rate(rows: list[Row], name: str) -> str:
    rates = [rate for rate in column(rows, name) if rate >= 0]
    return percent(mean(rates)) if rates else ""


@section("Reports", study="reports")
def reports(directory: Path) -> Table:
    """There are 2 to 64 sets: of equal sizes, of sizes that fall as 1 / rank (Zipf) or by a fixed
    factor, nested, disjoint, nearly the same, and one huge set among small exact ones. Reach curves
    also choose among 200. The sketches run from (4, 16) to the default size, some derived and some
    of mixed sizes, with 50 to 300 trials.

    - *Agrees* is how often a number lies within the 95% bounds of the expression for the same set,
      such as `a - (b || c)`.
    - *Bias* is a share of the RMS error, as a mean over the cells. Noise alone gives about 0.06.
    - *Error* is the RMS error over the theta rule's at the sets' lowest sampling rate, as a
      geometric mean.

    Bias and error are for numbers that rest on 30 sampled members or more.

    Each step of a reach curve takes the set that seems to add most. Among sets of about one size,
    that is the one whose count errs highest. So the early steps read a little high and the late
    ones a little low, by up to about their RMS error. The bounds allow for it. The order's loss of
    true reach is scaled to the default k, by the root of k.

    `&` and `-` read the registers as well as the sample, and a Venn table of three or more sets
    reads only the samples. So for a small set with a dozen sampled members beside a huge one, `a -
    (b || c)` or a formula is the sharper answer.

    Ceilings cost a little bias. An intersection is never above the count of any operand, so one
    coarse sketch among near-equal sets pulls it down.
    """
    table = [["Number", "Cells", "Bounds hold", "Agrees", "Bias", "Error"]]
    for name, rows in grouped(read(directory, "reports"), "report").items():
        biases = [abs(row["bias"]) / row["rms"] for row in with_keys(rows) if row["rms"] > 0]
        rates = [mean_rate(rows, "covered"), mean_rate(rows, "agrees")]
        bias = f"{mean(biases):.2f}" if biases else ""
        table.append([name, f"{len(rows):,}", *rates, bias, gain(with_keys(rows))])
    return table


@section("Small gains on a reach curve", study="small-gains")
def small_gains(directory: Path) -> Table:
    """Disjoint sets of 12,000 follow a set of two million, which holds a part of each: half, where
    they are equal. Each gain rests on 49 sampled members or fewer, and the curve takes the highest
    first. In brackets are the figures for the first gain by those members alone, and for the other
    two columns by the separate differences, `set - large`. A gain's error is a share of its set.
    """
    columns = [
        ("first_bias", "first_bias_by_keys"),
        ("first_rms", "first_rms_by_keys"),
        ("rms", "rms_of_differences"),
        ("sum_rms", "sum_rms_of_differences"),
    ]
    table = [["Sets", "First gain, bias", "Its RMS error", "Any gain's", "Their sum's"]]
    for row in read(directory, "small_gains"):
        cells = (f"{percent(row[ours])} ({percent(row[theirs])})" for ours, theirs in columns)
        table.append([row["sets"], *cells])
    return table


@section("Formulas", study="formulas")
def formulas(directory: Path) -> Table:
    """Random formulas of `&`, `|` and `& !` over 40 overlapping sets of 100 to a million, for
    `hll_minhash_evaluate`. Each error is a geometric mean of RMS errors, as a multiple of that of
    the same formula in operators, and of the theta rule's. *Bias* is the mean share of the RMS
    error.
    """
    table = [["Sizes", "Labels", "Formulas", "Bounds hold", "Bias", "Operators", "Theta rule"]]
    for sizes, of_sizes in grouped(read(directory, "formulas"), "sizes").items():
        for least, most in [(2, 3), (4, 10), (11, 30)]:
            rows = [row for row in of_sizes if least <= row["labels"] <= most]
            inexact = [row for row in rows if row["rms"] > 0]
            bias = mean(row["bias"] / row["rms"] for row in inexact)
            ratios = [row["rms"] / row["operators"] for row in inexact if row["operators"] > 0]
            figures = [f"{bias:+.2f}", f"{geometric_mean(ratios):.2f}", gain(rows)]
            labels = f"{least} to {most}"
            table.append([sizes, labels, str(len(rows)), mean_rate(rows, "covered"), *figures])
    return table
