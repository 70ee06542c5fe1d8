"""Writes bench/RESULTS.md, and its plots in bench/plots/.

The page has a part for each program that measures, and a section for each table or plot. A section
is declared by decorating the function that makes it, whose docstring gives the method. Publishing a
section leaves the others as they are, and puts a new one at the end of its part.
"""

import importlib
import inspect
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

PAGE = Path(__file__).with_name("RESULTS.md")
PREFACE = """\
# Results

This page is generated: the command under each table or plot measures it again and rewrites it.
Its text is in the Python files of this directory, beside the code that measures.
"""

Table = list[list[str]]  # the header, then the rows
Maker = TypeVar("Maker", bound=Callable[..., Any])


def markdown_row(cells: list[str]) -> str:
    return f"| {' | '.join(cells)} |\n"


def split_at(level: str, text: str) -> tuple[str, dict[str, str]]:
    """The text before the first heading of a level, such as "##", and that under each."""
    before, *rest = re.split(rf"^{level} (.*)\n", text, flags=re.MULTILINE)
    return before, dict(zip(rest[::2], rest[1::2]))


def joined(level: str, before: str, by_heading: dict[str, str]) -> str:
    blocks = (f"{level} {heading}\n\n{text.strip()}" for heading, text in by_heading.items())
    return "\n\n".join([before.strip(), *blocks]) + "\n"


def published_parts() -> dict[str, str]:
    return split_at("##", PAGE.read_text(encoding="utf-8") if PAGE.exists() else "")[1]


def import_all(directory: Path, pattern: str) -> None:
    """Imports modules for the sections that they declare."""
    for path in sorted(directory.glob(pattern)):
        importlib.import_module(path.stem)


@dataclass(frozen=True)
class Section:
    heading: str
    study: str  # the name that STUDIES chooses it by
    make: Callable[..., Any]  # gives rows, or a matplotlib Figure

    def markdown(self, made: Any) -> str:
        """Also saves a plot."""
        if isinstance(made, Iterable):
            header, *rows = made
            return "".join(map(markdown_row, [header, ["---"] * len(header), *rows]))
        path = f"plots/{self.make.__name__}.png"
        made.savefig(PAGE.parent / path, dpi=100)
        return f"![{self.heading}]({path})\n"


@dataclass
class Part:
    title: str
    introduction: str
    sections: dict[str, Section] = field(default_factory=dict)

    def section(self, heading: str, study: str | None = None) -> Callable[[Maker], Maker]:
        """The decorator that declares a section. By default the study has its function's name."""

        def declare(make: Maker) -> Maker:
            if heading in self.sections or not make.__doc__:
                raise ValueError(f"{make.__name__} needs a docstring, and a heading of its own")
            name = make.__name__ if study is None else study
            self.sections[heading] = Section(heading, name, make)
            return make

        return declare

    def published_sections(self) -> dict[str, str]:
        """The sections on the page, but for those that are no longer declared."""
        on_page = split_at("###", published_parts().get(self.title, ""))[1]
        return {heading: text for heading, text in on_page.items() if heading in self.sections}

    def published_rows(self, heading: str) -> Table:
        """The body of a section's table, as it is on the page."""
        text = self.published_sections().get(heading, "")
        return [row.split(" | ") for row in re.findall(r"^\| (.*) \|$", text, re.MULTILINE)[2:]]

    def publish(self, section: Section, made: Any, source: str) -> None:
        """`source` gives the command, and the hardware if that matters."""
        text = f"{inspect.getdoc(section.make)}\n\n{section.markdown(made)}\n{source}"
        sections = self.published_sections() | {section.heading: text}
        part = joined("###", inspect.cleandoc(self.introduction), sections)
        page = joined("##", PREFACE, published_parts() | {self.title: part})
        PAGE.write_text(page, encoding="utf-8")
