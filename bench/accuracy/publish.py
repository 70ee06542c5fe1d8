"""publish.py RESULTS [STUDY...]: writes the studies' sections of bench/RESULTS.md.

Each study has a directory of CSV files under RESULTS. Without a STUDY, all of them are published.
A section whose study is "" is written every time, and is given RESULTS itself.
"""

import sys
from pathlib import Path

from pages import PAGE, Table, import_all
from results import ACCURACY, read, section

CRITERIA = "All criteria"


def chosen_studies(results: Path) -> list[str]:
    return sys.argv[2:] or sorted(directory.name for directory in results.iterdir())


@section(CRITERIA, study="")
def criteria(results: Path) -> Table:
    """A cell misses a criterion when it is past the limit by more than three standard errors of the
    study's own noise. A union of *guesses* unites differences whose true size is 0.
    `make accuracy STUDIES='grid pairs'` measures just those studies.
    """
    chosen = chosen_studies(results)
    rows = [row for row in ACCURACY.published_rows(CRITERIA) if row[0] not in chosen]
    rows += [
        [study, row["criterion"], row["measured"], f"{row['missed']:,.0f} of {row['cells']:,.0f}"]
        for study in chosen
        for row in read(results / study, "verdicts")
    ]
    return [["Study", "Criterion", "Measured", "Cells missed"], *sorted(rows, key=lambda r: r[0])]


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
