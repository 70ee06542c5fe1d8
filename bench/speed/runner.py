"""Measures sections of bench/RESULTS.md on a server, and publishes each as soon as it is done."""

import os
import re
import sys
from collections.abc import Iterable
from pathlib import Path

from pages import PAGE, Part, markdown_row
from rows import Missed
from session import Session


def machine(session: Session) -> str:
    models = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    server = session.value("SHOW server_version").split()[0]
    hll = session.value("SELECT extversion FROM pg_extension WHERE extname = 'hll'")
    described = f"{models[0] if models else 'an unknown processor'}, {os.cpu_count()} cores"
    return f"{described}, PostgreSQL {server}" + (f", postgresql-hll {hll}" if hll else "")


def printed(rows: Iterable[list[str]]) -> Iterable[list[str]]:
    for row in rows:
        print(markdown_row(row), end="", flush=True)
        yield row


def measure(part: Part, subject: object, command: str, hardware: str, chosen: list[str]) -> None:
    """Gives `subject` to each study, or each chosen one. In `command`, {} is the study's name."""
    misses = []
    for section in part.sections.values():
        if chosen and section.study not in chosen:
            continue
        print(f"\n{section.study}", flush=True)
        made = section.make(subject)
        if isinstance(made, Iterable):
            made = list(printed(made))
            misses += [
                f"{section.study}: {markdown_row(row)}"
                for row in made
                if any(isinstance(cell, Missed) for cell in row)
            ]
        source = f"Measured by `{command.format(section.study)}`, on {hardware}."
        part.publish(section, made, source)
    print(f"\nWrote {PAGE}.")
    if misses:
        sys.exit("These rows missed a limit:\n" + "".join(misses).rstrip())
