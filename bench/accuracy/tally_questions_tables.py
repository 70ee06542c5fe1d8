"""The tables of tally_totals.cpp, tally_questions.cpp and experiments.cpp."""

from pathlib import Path
from statistics import mean

from pages import Table
from results import Row, column, grouped, percent, read, section


def totals(directory: Path, at_defaults: bool) -> list[Row]:
    rows = read(directory, "totals")
    return [row for row in rows if (row["operands"] == "defaults") == at_defaults]


def mean_and_lowest(rows: list[Row], key: str) -> list[str]:
    return [percent(mean(column(rows, key))), percent(min(column(rows, key)))]


@section("Totals within an audience", study="tally-totals")
def audience_totals(directory: Path) -> Table:
    """The median error of `hll_minhash_amounts` in percent, for a million members at the default
    size, with that of a DataSketches tuple sketch of as many bytes (16 an entry) in brackets. Each
    cell has 1,000 trials, 20 for each of 50 populations. With refunds, a fifth of the members'
    amounts are negative, and an error is a share of the sum of the magnitudes. The package sizes
    are drawn from the measuring machine's apt lists. An audience goes with spend, or against it, at
    a correlation of 0.7 between normal scores.

    The last three columns are the worst of the three audiences: the bias as a share of the RMS
    error, how often the 95% bounds held, and their mean width over 3.92 times the RMS error. Bounds
    are wide where large spenders avoid the audience, since no sample can show that they all do.
    """
    table = [["Amounts", "Audience", "1% of members", "10%", "50%", "Bias", "Held", "Width"]]
    for amounts, of_amounts in grouped(totals(directory, at_defaults=True), "amounts").items():
        for audience, rows in grouped(of_amounts, "audience").items():
            errors = [f"{100 * row['median']:.1f} ({100 * row['tuple']:.1f})" for row in rows]
            bias = max((row["bias"] / row["rms"] for row in rows), key=abs)
            width = max(row["width"] / (2 * 1.96 * row["rms"]) for row in rows)
            held = percent(min(column(rows, "total_held")))
            table.append([amounts, audience, *errors, f"{bias:.2f}", held, f"{width:,.1f}"])
    return table


@section("Totals from other sketches", study="tally-totals")
def other_totals(directory: Path) -> Table:
    """How often the 95% bounds of `hll_minhash_amounts` held, on average and in the lowest cell,
    for 10,000 members in other forms and sizes, with audiences of 0.2% to 99% of them. A cell has
    300 trials, so one whose bounds hold 95% of the time shows 91% to 99%.
    """
    table = [["Sketches", "Cells", "Total", "Lowest", "Mean", "Lowest"]]
    for operands, rows in grouped(totals(directory, at_defaults=False), "operands").items():
        of_means = [row for row in rows if row["mean_held"] >= 0]  # not a number without members
        held = [*mean_and_lowest(rows, "total_held"), *mean_and_lowest(of_means, "mean_held")]
        table.append([operands, str(len(rows)), *held])
    return table


@section("Other questions to tallies", study="tally-questions")
def other_questions(directory: Path) -> Table:
    """How often 95% bounds held, on average and in the lowest cell, over every mixture of exact,
    estimated and derived sketches. A cell has 500 trials. Those of `weighted_jaccard` are the
    bounds behind its notice.
    """
    groups = grouped(read(directory, "questions"), "function").items()
    rows = [
        [f"`{name}`", str(len(cells)), *mean_and_lowest(cells, "held")] for name, cells in groups
    ]
    return [["Function", "Cells", "Held", "Lowest"], *rows]


@section("Experiments", study="experiments")
def experiments(directory: Path) -> Table:
    """How often `p_value` is under 0.05, from estimated sketches and, in brackets, from exact ones,
    which give exact SQL's test. The users are split evenly. A fifth of the control converts, and
    the lift is how many more do in the variant. With no lift these are false alarms, and otherwise
    the test's power. The last three columns compare the mean amount that a user spends.

    Estimated arms are tested on k users each, so they have the power of an experiment of that size.
    """
    by_metric = grouped(read(directory, "experiments"), "metric")
    table = [["Users", "k", "Lift", "Trials", *by_metric]]
    for rows in zip(*by_metric.values()):
        users, k, lift, trials = (rows[0][key] for key in ("users", "k", "lift", "trials"))
        found = [f"{percent(row['estimated'])} ({percent(row['exact'])})" for row in rows]
        table.append([f"{users:,.0f}", f"{k:,.0f}", f"{lift:.0%}", f"{trials:,.0f}", *found])
    return table
