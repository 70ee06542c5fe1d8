"""Measures the index, and writes the tables and the plot of docs/search.md."""

import os
import re
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from statistics import mean, median

import matplotlib.pyplot as plt
from matplotlib.lines import Line2D

from pages import markdown_row, with_table
from searches import OPERATORS, TABLES, TOP, Queries, Race, Search
from searches import middle, race, recall, recall_of_scan, rows, run
from session import Query, Session

PAGE = Path("docs/search.md")
PLOT = Path("docs/images/search.png")
MARKERS = {0: "v", 1: "s", 1.5: "d", 2: "o", 3: "^"}  # for each optimism that is tried
COLOURS = dict(zip(OPERATORS, ["#336791", "#d9730d", "#2e8b57"]))

Rows = Iterator[list[str]]

# The exact Jaccard ranking. One look-up for each word is far faster than && with them all.
BY_GIN = f"""
    SELECT found.id
    FROM grams_raw AS query, unnest(query.members) AS word,
         LATERAL (SELECT id, size FROM grams_raw WHERE members @> ARRAY[word] OFFSET 0) AS found
    WHERE query.id = {{}}
    GROUP BY found.id, found.size, query.size
    ORDER BY count(*)::float8 / (found.size + query.size - count(*)) DESC LIMIT {TOP}"""


def milliseconds(seconds: float) -> str:
    return f"{seconds * 1000:,.1f} ms" if seconds < 0.1 else f"{seconds * 1000:,.0f} ms"


def megabytes(size: int) -> str:
    return f"{size / 2**20:,.0f} MB"


class Bench:
    def __init__(self) -> None:
        self.session = Session()
        self.queries = {table: Queries(self.session, table) for table in TABLES}
        self.build_seconds = {table: self.build(table) for table in TABLES}
        self.races: dict[tuple[str, str], dict[int, Race]] = {}

    def build(self, table: str) -> float:
        """Leaves the table with its index, and gives the median time of three builds."""
        create = Query(f"CREATE INDEX {table}_search ON {table} USING hll_minhash (sketch)")
        times = []
        for _ in range(3):
            self.session.value(f"DROP INDEX IF EXISTS {table}_search")
            times.append(self.session.seconds(create))
        return median(times)

    def machine(self) -> Rows:
        models = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
        version = self.session.value("SHOW server_version").split()[0]
        yield ["processor", "cores", "PostgreSQL"]
        yield [models[0] if models else "unknown", str(os.cpu_count()), version]

    def speed(self) -> Rows:
        yield ["table", "operator", "search", "scan", "speed-up", "slowest search, over its scan"]
        for table, queries in self.queries.items():
            for operator in OPERATORS:
                self.races[table, operator] = {
                    query: race(self.session, queries.search(query, operator))
                    for query in queries.sizes
                }
                races = self.races[table, operator].values()
                yield [
                    table,
                    f"`{operator}`",
                    milliseconds(median(each.index.seconds for each in races)),
                    milliseconds(median(each.scan.seconds for each in races)),
                    f"{median(each.speed_up for each in races):.0f} ×",
                    f"{1 / min(each.speed_up for each in races):.2f} ×",
                ]

    def recall(self) -> Rows:
        yield [
            "table",
            "operator",
            "index against scan",
            "index against exact",
            "scan against exact",
        ]
        for (table, operator), races in self.races.items():
            marks = []
            for query, each in races.items():
                exact = self.queries[table].exact_distances(self.session, query, operator)
                of_scan = recall_of_scan(each.index, each.scan)
                marks.append([of_scan, recall(each.index, exact), recall(each.scan, exact)])
            yield [table, f"`{operator}`", *(f"{mean(column):.3f}" for column in zip(*marks))]

    def hard(self) -> Rows:
        yield ["table", "query", *(f"`{operator}`" for operator in OPERATORS)]
        for table, name in rows(
            self.session, "SELECT searched, name FROM hard_queries ORDER BY 1, 2"
        ):
            source = f"hard_queries WHERE (searched, name) = ('{table}', '{name}')"
            races = (race(self.session, Search(table, operator, source)) for operator in OPERATORS)
            yield [table, name, *(f"{1 / each.speed_up:.2f} ×" for each in races)]

    def gin(self) -> Rows:
        yield ["words in the query", "exact SQL with GIN", "search"]
        queries = self.queries["grams"]
        for query, size in [*queries.sizes.items()][::-6][::-1]:
            both = [Query(BY_GIN.format(query)), Query(queries.search(query, "<%>").sql)]
            yield [f"{size:,}", *map(milliseconds, self.session.medians(both, budget=0.3))]
        sizes = (self.bytes_of(index) for index in ("grams_gin", "grams_search"))
        yield ["size of the index", *map(megabytes, sizes)]

    def costs(self) -> Rows:
        columns = [self.costs_of(table) for table in TABLES]
        yield ["", *TABLES]
        for name in columns[0]:
            yield [name, *(column[name] for column in columns)]

    def costs_of(self, table: str) -> dict[str, str]:
        size, index_size = self.bytes_of(table), self.bytes_of(f"{table}_search")
        build = self.build_seconds[table]
        scan = median(each.scan.seconds for each in self.races[table, "<%>"].values())
        return {
            "table": megabytes(size),
            "index": f"{megabytes(index_size)}, {index_size / size:.1%}",
            "build": f"{milliseconds(build)}, {build / scan:.1f} scans",
            "search time, over that of a tenth of the rows": f"{self.growth(table):.1f} ×",
            "memory of a search for the top ten": self.memory(table, str(TOP)),
            "memory of a search with no `LIMIT`": self.memory(table, "ALL"),
        }

    def bytes_of(self, relation: str) -> int:
        return int(self.session.value(f"SELECT pg_table_size('{relation}')"))

    def growth(self, table: str) -> float:
        """The ratio of the median times, for the operator where it is greatest."""
        self.session.value(
            f"""CREATE TABLE {table}_tenth AS SELECT * FROM {table} WHERE id % 10 = 5;
                CREATE INDEX ON {table}_tenth USING hll_minhash (sketch);
                ANALYZE {table}_tenth"""
        )
        queries = self.queries[table]

        def seconds(query: int, operator: str, suffix: str) -> float:
            search = queries.search(query, operator, suffix)
            runs = [run(self.session, search, "SET enable_sort = off") for _ in range(3)]
            return middle(runs).seconds

        ratios = []
        for operator in OPERATORS:
            times = [[seconds(q, operator, part) for part in ("", "_tenth")] for q in queries.sizes]
            ratios.append(median(whole for whole, _ in times) / median(part for _, part in times))
        self.session.value(f"DROP TABLE {table}_tenth")
        return max(ratios)

    def memory(self, table: str, fetched: str) -> str:
        """What a new backend's search for the middle query holds after so many rows."""
        queries = self.queries[table]
        search = queries.search([*queries.sizes][len(queries.sizes) // 2], "<%>")
        with closing(Session()) as session:
            held = session.value(
                f"""BEGIN;
                    SET enable_sort = off;
                    DECLARE search CURSOR FOR {search.sql.removesuffix(f"LIMIT {TOP}")};
                    MOVE {fetched} IN search;
                    SELECT sum(total_bytes)::bigint FROM pg_backend_memory_contexts
                    WHERE name LIKE 'hll_minhash%'"""
            )
        count = self.session.value(f"SELECT count(*) FROM {table}")
        return f"{held / 2**20:.1f} MB, {held / count:.0f} bytes a row"

    def trade_off(self, table: str, operator: str) -> Iterator[tuple[float, float]]:
        """The mean time in milliseconds and the mean recall, at each optimism."""
        races = self.races[table, operator].values()
        for optimism in MARKERS:
            self.session.value(f"ALTER INDEX {table}_search SET (optimism = {optimism})")
            results = [(run(self.session, each.search), each.scan) for each in races]
            yield (
                1000 * mean(found.seconds for found, _ in results),
                mean(recall_of_scan(found, scan) for found, scan in results),
            )
        self.session.value(f"ALTER INDEX {table}_search RESET (optimism)")

    def plot(self) -> None:
        figure, axes = plt.subplots(2, 2, figsize=(10, 7.5), sharey="row", layout="constrained")
        for (table, operator), races in self.races.items():
            by_optimism, by_size = axes[:, TABLES.index(table)]
            colour = COLOURS[operator]

            points = list(self.trade_off(table, operator))
            by_optimism.semilogx(*zip(*points), color=colour)
            for marker, point in zip(MARKERS.values(), points):
                by_optimism.plot(*point, marker, color=colour)
            by_optimism.set(title=table, xlabel="mean time of a search, ms")

            sizes = list(self.queries[table].sizes.values())
            searches = [1000 * each.index.seconds for each in races.values()]
            scans = [1000 * each.scan.seconds for each in races.values()]
            by_size.loglog(sizes, searches, "-", sizes, scans, ":", color=colour)
            by_size.set(xlabel="values in the query")

        def keys(labels: dict[str, str], style: str) -> list[object]:
            return [
                Line2D([], [], label=label, **{"color": "black", style: value})
                for label, value in labels.items()
            ]

        optimisms = {f"optimism {optimism}": marker for optimism, marker in MARKERS.items()}
        axes[0, 0].legend(handles=keys(COLOURS, "color"), loc="lower right")
        axes[0, 1].legend(handles=keys(optimisms, "marker"), loc="lower right")
        axes[1, 1].legend(handles=keys({"search": "-", "scan": ":"}, "linestyle"), loc="upper left")
        for panel in axes[0]:
            panel.set_xticks([5, 10, 20, 50, 100, 200], ["5", "10", "20", "50", "100", "200"])
        for panel in axes.flat:
            panel.spines[["top", "right"]].set_visible(False)
        axes[0, 0].set_ylabel("recall of the scan's top ten")
        axes[1, 0].set_ylabel("time, ms")
        figure.savefig(PLOT, dpi=100)


def shown(table: Rows) -> Rows:
    for row in table:
        print(markdown_row(row), end="", flush=True)
        yield row


def main() -> None:
    bench = Bench()
    page = PAGE.read_text()
    for study in (bench.machine, bench.speed, bench.recall, bench.hard, bench.costs, bench.gin):
        print(f"\n{study.__name__}")
        page = with_table(page, study.__name__, shown(study()))
    bench.plot()
    PAGE.write_text(page)
    print(f"\nWrote {PAGE} and {PLOT}.")


if __name__ == "__main__":
    main()
