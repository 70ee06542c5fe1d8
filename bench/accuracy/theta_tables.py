"""The tables of ../theta/study.cpp."""

from pathlib import Path
from statistics import geometric_mean, mean

from pages import Table
from results import Row, column, grouped, percent, read, section


def beside_theta_rule(rows: list[Row]) -> str:
    ratios = [row["rms"] / row["theta"] for row in rows if row["rms"] > 0 and row["theta"] > 0]
    return f"{geometric_mean(ratios):.2f}, at worst {max(ratios):.2f}"


@section("Imported theta sketches", study="theta")
def estimates(directory: Path) -> Table:
    """The sets are simulated, and the imports have 4,096 to 7,680 entries. "Half built here" makes
    every other sketch from theta hashes, at the default size. Each error is a multiple of the theta
    rule's on the same samples: lower is better. For a union the rule gets the 8,192 sampled values
    that the union keeps here, where DataSketches' default keeps 4,096. For a report it gets all
    that the imports hold.

    A row averages several shapes of overlap, each in 40 trials for a rollup, 100 for a report and
    500 for the rest. Bounds are at 95%. A report's numbers count where at least 30 sampled values
    are behind them. The worst cases are 28 days of nearly one size.
    """
    table = [["Question", "Bias", "Bounds hold", "Error, imports", "Error, half built here"]]
    for question, rows in grouped(read(directory, "estimates"), "question").items():
        bias = f"{round(mean(column(rows, 'bias', 100)), 2) + 0:+.2f}%"
        errors = map(beside_theta_rule, grouped(rows, "operands").values())
        table.append([question, bias, percent(mean(column(rows, "covered"))), *errors])
    return table


@section("Searches of imports", study="theta")
def searches(directory: Path) -> Table:
    """The share found by the index and by bands, among simulated imports. "Half built here" makes
    every other sketch from theta hashes.
    """
    kinds = [
        ("index", "operator", "The ten best rows of a scan, by the index for `{}`"),
        ("bands", "similarity", "Pairs with a Jaccard index of just {}, by bands"),
    ]
    table = [["Sought", "Found, imports", "Found, half built here"]]
    for name, key, label in kinds:
        for value, rows in grouped(read(directory, name), key).items():
            found = (mean(column(same, "found")) for same in grouped(rows, "operands").values())
            table.append([label.format(value), *map(percent, found)])
    return table
