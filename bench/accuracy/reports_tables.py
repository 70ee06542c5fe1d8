"""The tables of reports.cpp."""

from pathlib import Path
from statistics import mean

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

    Each step of a reach curve takes the set that seems to add most. Among sets that add about the
    same, that is the one whose error is highest. So the early steps read a little high and the late
    ones a little low, by up to about their RMS error. The bounds allow for it.

    `&` and `-` read the registers as well as the sample, and a report of three or more sets reads
    only the samples. So for a small set with a dozen sampled members beside a huge one, `a - (b ||
    c)` is the sharper answer, and the Venn table's row is outside its bounds up to one time in
    five.

    Ceilings cost a little bias. An intersection is never above the count of any operand, so one
    coarse sketch among near-equal sets pulls it down. A frequency that an exact sketch all but
    settles can only be scaled down.
    """
    table = [["Number", "Cells", "Bounds hold", "Agrees", "Bias", "Error"]]
    for name, rows in grouped(read(directory, "reports"), "report").items():
        biases = [abs(row["bias"]) / row["rms"] for row in with_keys(rows) if row["rms"] > 0]
        rates = [mean_rate(rows, "covered"), mean_rate(rows, "agrees")]
        bias = f"{mean(biases):.2f}" if biases else ""
        table.append([name, f"{len(rows):,}", *rates, bias, gain(with_keys(rows))])
    return table


@section("What the sums cost", study="reports")
def sums(directory: Path) -> Table:
    """A frequency table adds up to `#` of the union, and a reach curve ends there. But a union
    keeps only k of all its operands' sampled members. Where many sets overlap little, its count is
    less accurate than their samples together, and the table shares that error. One sketch of a
    small p or k has the same effect, up to ten times the theta rule's error. For sets that share
    nobody, `added` is outside the bounds of its expression up to one time in four.

    The table gives the error over the theta rule's, at the default size, for the sets where this
    shows. No step of a reach curve adds more than its set's count, so the curve can end a little
    short of the union.
    """
    names = ("Frequency", "Frequency, at least", "Reach", "Reach, added")
    table = [["Sets", "Union", *names, "Reach ends short"]]
    usual = [row for row in read(directory, "reports") if row["setting"] == "default"]
    for population, rows in grouped(usual, "population").items():
        short = 1 - rows[0]["ends_at_union"]
        if rows[0]["union_ratio"] <= 1.1 and short < 0.1:
            continue
        by_name = grouped(with_keys(rows), "report")
        errors = [f"{rows[0]['union_ratio']:.2f}", *(gain(by_name[name]) for name in names)]
        table.append([population, *errors, f"{100 * short:.0f}%"])
    return table
