"""publish.py RESULTS [STUDY...]: writes the studies' sections of bench/RESULTS.md.

Each study has a directory of CSV files under RESULTS. Without a STUDY, all of them are published.
A section whose study is "" is written every time, and is given RESULTS itself.
"""

import sys
from collections.abc import Callable
from pathlib import Path

from pages import PAGE, Table, import_all
from results import ACCURACY, Row, read, section

CRITERIA, EXEMPTIONS = "All criteria", "Exemptions"


def chosen_studies(results: Path) -> list[str]:
    return sys.argv[2:] or sorted(directory.name for directory in results.iterdir())


def of_all_studies(
    heading: str, results: Path, name: str, cells: Callable[[Row], list[str]]
) -> Table:
    """The rows of a file that every study writes. A study that has not run keeps its old rows."""
    chosen = chosen_studies(results)
    rows = [row for row in ACCURACY.published_rows(heading) if row[0] not in chosen]
    rows += [[study, *cells(row)] for study in chosen for row in read(results / study, name)]
    return sorted(rows, key=lambda row: row[0])


@section(CRITERIA, study="")
def criteria(results: Path) -> Table:
    """A cell misses a criterion when it is past the limit by more than three standard errors of the
    study's own noise. A union of *guesses* unites differences whose true size is 0.
    `make accuracy STUDIES='grid pairs'` measures just those studies.
    """

    def cells(row: Row) -> list[str]:
        return [row["criterion"], row["measured"], f"{row['missed']:,.0f} of {row['cells']:,.0f}"]

    header = ["Study", "Criterion", "Measured", "Cells missed"]
    return [header, *of_all_studies(CRITERIA, results, "verdicts", cells)]


@section(EXEMPTIONS, study="")
def exemptions(results: Path) -> Table:
    """A missed cell fails the run unless it has one of these reasons, and its figure is at most the
    cap.
    """

    def cells(row: Row) -> list[str]:
        figures = [f"{row['cells']:,.0f}", f"{row['worst']:.3g}", f"{row['cap']:.3g}"]
        return [row["criterion"], row["reason"], *figures]

    header = ["Study", "Criterion", "Reason", "Cells", "Worst", "Cap"]
    return [header, *of_all_studies(EXEMPTIONS, results, "exemptions", cells)]


def source(study: str) -> str:
    return study and f"Measured by `make accuracy STUDIES={study}`, on any machine."


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    results = Path(sys.argv[1])
    chosen = chosen_studies(results)
    import_all(Path(__file__).parent, "*_tables.py")
    for each in ACCURACY.sections.values():
        if each.study in ["", *chosen]:
            ACCURACY.publish(each, each.make(results / each.study), source(each.study))
    print(f"Wrote {', '.join(chosen)} to {PAGE}.")


if __name__ == "__main__":
    main()
