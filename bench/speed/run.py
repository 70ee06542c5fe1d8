"""run.py [STUDY]...: runs the speed studies, and writes their sections of bench/RESULTS.md.

A study is a function in this directory that rows.study decorates.
"""

import sys
from pathlib import Path

from pages import import_all
from rows import SPEED
from runner import machine, measure
from session import Session


def main() -> None:
    import_all(Path(__file__).parent, "*.py")
    studies = [section.study for section in SPEED.sections.values()]
    chosen = sys.argv[1:]
    if not set(chosen) <= set(studies):
        sys.exit(f"choose among these studies: {' '.join(studies)}")

    session = Session()
    session.value("CREATE EXTENSION IF NOT EXISTS hll_minhash; CREATE EXTENSION IF NOT EXISTS hll")
    measure(SPEED, session, "make bench STUDIES={}", machine(session), chosen)


if __name__ == "__main__":
    main()
