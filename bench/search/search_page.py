"""Measures the index, and writes its part of bench/RESULTS.md."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from itertools import product
from statistics import mean, median
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.lines import Line2D

from pages import Part
from rows import Rows, duration
from runner import machine, measure
from searches import BY_SORT, ESTIMATED, OPERATORS, TABLES, TOP, Queries, Race, Search
from searches import race, recall, recall_of_scan, rows, run
from session import Query, Session

SEARCH = Part(
    "Searching",
    """The data is in shared buffers, and there are no parallel workers. A *scan* is the same query
    without the index. There are three tables:

    - *audiences*: 20,000 sets of 1,300 to 440,000 of 5 million people, drawn mostly from 3 of 500
      communities.
    - *grams*: 141,523 runs of four letters, each with the 1 to 41,000 words of three dictionaries
      that hold it.
    - *baskets*: a million sets of about 50 to 150 of 10 million items, drawn mostly from 2 of
      20,000 topics.
    """,
)

MARKERS = {0: "v", 1: "s", 1.5: "d", 2: "o", 2.5: "^"}  # for each optimism that is tried
COLOURS = dict(zip(OPERATORS, ["#336791", "#d9730d", "#2e8b57"]))

DRAWS = {"even": TABLES, "large": ESTIMATED}  # as in queries.sql

# The exact Jaccard ranking. One look-up for each word is far faster than && with them all.
BY_GIN = f"""
    SELECT found.id
    FROM grams_raw AS query, unnest(query.members) AS word,
         LATERAL (SELECT id, size FROM grams_raw WHERE members @> ARRAY[word] OFFSET 0) AS found
    WHERE query.id = {{}}
    GROUP BY found.id, found.size, query.size
    ORDER BY count(*)::float8 / (found.size + query.size - count(*)) DESC LIMIT {TOP}"""


def megabytes(size: int) -> str:
    return f"{size / 2**20:,.0f} MB"


class Bench:
    def __init__(self) -> None:
        self.session = Session()
        self.queries = {
            (table, draw): Queries(self.session, table, draw)
            for draw, tables in DRAWS.items()
            for table in tables
        }
        self.build_seconds = {table: self.build(table) for table in TABLES}
        self.races: dict[tuple[str, str, str], dict[int, Race]] = {}

    def build(self, table: str) -> float:
        """Leaves the table with its index, and gives the time of a build from a warm cache."""
        self.session.value(f"DROP INDEX IF EXISTS {table}_search; SELECT sum(#sketch) FROM {table}")
        create = Query(f"CREATE INDEX {table}_search ON {table} USING hll_minhash (sketch)")
        return self.session.seconds(create)

    @SEARCH.section("Speed of a search")
    def even(self) -> Rows:
        """Each table is searched for the top ten of 25 of its own rows (baskets: 7), drawn evenly
        from all of them. The times and the speed-up are medians, at the default optimism. *Recall*
        is the mean share of the ten rows found that belong in the scan's top ten, where ties count.

        On the baskets nearly all of that time is the pass over the index: about half goes to
        testing its keys against the query's, and a third to finding and reading its pages.
        """
        return self.speed("even")

    @SEARCH.section("Large queries")
    def large(self) -> Rows:
        """A second draw favours large sets: its ranks by size grow by a constant factor."""
        return self.speed("large")

    def speed(self, draw: str) -> Rows:
        yield ["table", "operator", "search", "scan", "speed-up", "least speed-up", "recall"]
        for table, operator in product(DRAWS[draw], OPERATORS):
            queries = self.queries[table, draw]
            self.races[table, draw, operator] = {
                query: race(self.session, queries.search(query, operator))
                for query in queries.sizes
            }
            races = self.races[table, draw, operator].values()
            yield [
                table,
                f"`{operator}`",
                duration(median(each.index.seconds for each in races)),
                duration(median(each.scan.seconds for each in races)),
                f"{median(each.speed_up for each in races):.1f} ×",
                f"{min(each.speed_up for each in races):.1f} ×",
                f"{mean(recall_of_scan(each.index, each.scan) for each in races):.3f}",
            ]

    @SEARCH.section("Against exact SQL")
    def recall(self) -> Rows:
        """The recall of the top ten that SQL finds on the raw members. In brackets is a scan's,
        which shows what sketching alone loses. For `<@>` the exact ranking is by the share itself,
        and includes rows of which a sketch has too little evidence.
        """
        yield ["table", "queries", *(f"`{operator}`" for operator in OPERATORS)]
        for table, draw in product(ESTIMATED, DRAWS):
            yield [table, draw, *(self.recalls(table, draw, operator) for operator in OPERATORS)]

    def recalls(self, table: str, draw: str, operator: str) -> str:
        """Of exact SQL's top ten: by the index, and by a scan."""
        marks = []
        for query, each in self.races[table, draw, operator].items():
            exact = self.queries[table, draw].exact_distances(self.session, query, operator)
            marks.append([recall(each.index, exact), recall(each.scan, exact)])
        return "{:.3f} ({:.3f})".format(*map(mean, zip(*marks)))

    @SEARCH.section("Without an index")
    def scans(self) -> Rows:
        """`<@>` costs more than `<%>` for each row that overlaps the query, since it works out a
        bound.
        """
        yield ["table", "query", "`<%>`", "`<@>`", "ratio"]
        cases = []
        for table in ESTIMATED:
            even, large = self.queries[table, "even"], self.queries[table, "large"]
            largest = next(iter(large.sizes))
            cases += [
                ("the median row", even.search(even.median, "<%>")),
                ("the largest row", large.search(largest, "<%>")),
            ]
        union = "the union of all rows"
        cases.append((union, Search("grams", "<%>", f"hard_queries WHERE name = '{union}'")))
        for name, search in cases:
            both = [Query(each.sql, BY_SORT) for each in (search, replace(search, operator="<@>"))]
            jaccard, affinity = self.session.medians(both, budget=0)
            times = map(duration, (jaccard, affinity))
            yield [search.table, name, *times, f"{affinity / jaccard:.1f} ×"]

    @SEARCH.section("Hard queries")
    def hard(self) -> Rows:
        """Queries that the index helps least with, as multiples of the scan's time."""
        yield ["table", "query", *(f"`{operator}`" for operator in OPERATORS)]
        for table, name in rows(
            self.session, "SELECT searched, name FROM hard_queries ORDER BY 1, 2"
        ):
            source = f"hard_queries WHERE (searched, name) = ('{table}', '{name}')"
            races = (race(self.session, Search(table, operator, source)) for operator in OPERATORS)
            yield [table, name, *(f"{1 / each.speed_up:.2f} ×" for each in races)]

    @SEARCH.section("Beside GIN")
    def gin(self) -> Rows:
        """If the raw members are at hand as arrays, a GIN index gives the exact ranking. Its time
        grows with the query, so it wins for small ones. This is `<%>` on the grams, with the words
        as integers.
        """
        yield ["words in the query", "exact SQL with GIN", "search"]
        queries = self.queries["grams", "large"]
        for query, size in [*queries.sizes.items()][::-4][::-1]:
            both = [Query(BY_GIN.format(query)), Query(queries.search(query, "<%>").sql)]
            yield [f"{size:,}", *map(duration, self.session.medians(both, budget=0.3))]
        sizes = (self.bytes_of(index) for index in ("grams_gin", "grams_search"))
        yield ["size of the index", *map(megabytes, sizes)]

    @SEARCH.section("Size of the index")
    def costs(self) -> Rows:
        """A build is compared with the median scan for `<%>`. The memory is all that the extension
        holds in a new session, with the query and spare buffers.
        """
        columns = [self.costs_of(table) for table in TABLES]
        yield ["", *TABLES]
        for name in columns[0]:
            yield [name, *(column[name] for column in columns)]

    def costs_of(self, table: str) -> dict[str, str]:
        size, index_size = self.bytes_of(table), self.bytes_of(f"{table}_search")
        build = self.build_seconds[table]
        scan = median(each.scan.seconds for each in self.races[table, "even", "<%>"].values())
        return {
            "table": megabytes(size),
            "index": f"{megabytes(index_size)}, {index_size / size:.1%}",
            "build": f"{duration(build)}, {build / scan:.1f} scans",
            "memory of a search": self.memory(table),
        }

    def bytes_of(self, relation: str) -> int:
        return int(self.session.value(f"SELECT pg_table_size('{relation}')"))

    def memory(self, table: str) -> str:
        """What a new backend holds at the end of its search for the median row."""
        queries = self.queries[table, "even"]
        with closing(Session()) as session:
            held = session.value(
                f"""BEGIN;
                    DECLARE search CURSOR FOR {queries.search(queries.median, "<%>").sql};
                    MOVE {TOP} IN search;
                    SELECT sum(total_bytes)::bigint FROM pg_backend_memory_contexts
                    WHERE name LIKE 'hll_minhash%'"""
            )
        return f"{held / 2**20:.1f} MB"

    def trade_off(self, table: str, operator: str) -> Iterator[tuple[float, float]]:
        """The median time in milliseconds and the mean recall, at each optimism."""
        races = self.races[table, "even", operator].values()
        for optimism in MARKERS:
            self.session.value(f"ALTER INDEX {table}_search SET (optimism = {optimism})")
            results = [(run(self.session, each.search), each.scan) for each in races]
            yield (
                1000 * median(found.seconds for found, _ in results),
                mean(recall_of_scan(found, scan) for found, scan in results),
            )
        self.session.value(f"ALTER INDEX {table}_search RESET (optimism)")

    def times_by_size(self, table: str, operator: str) -> list[tuple[int, float, float]]:
        """The size of each query of either draw, with its search and its scan in milliseconds."""
        return sorted(
            (self.queries[table, draw].sizes[query], 1e3 * it.index.seconds, 1e3 * it.scan.seconds)
            for draw in DRAWS
            for query, it in self.races[table, draw, operator].items()
        )

    @SEARCH.section("Optimism")
    def search(self) -> Any:
        """Recall against time for each optimism, and time against the size of the query."""
        figure, axes = plt.subplots(2, 2, figsize=(10, 7.5), sharey="row", layout="constrained")
        for table, (operator, colour) in product(ESTIMATED, COLOURS.items()):
            by_optimism, by_size = axes[:, ESTIMATED.index(table)]

            points = list(self.trade_off(table, operator))
            by_optimism.plot(*zip(*points), color=colour)
            for marker, point in zip(MARKERS.values(), points):
                by_optimism.plot(*point, marker, color=colour)
            by_optimism.set(title=table, xlabel="median time of an evenly drawn search, ms")

            sizes, searches, scans = zip(*self.times_by_size(table, operator))
            by_size.loglog(sizes, searches, ".", sizes, scans, "x", color=colour, markersize=5)
            by_size.set(xlabel="values in the query")

        def keys(labels: dict[str, str], style: str) -> list[object]:
            return [
                Line2D(
                    [],
                    [],
                    label=label,
                    linestyle="-" if style == "color" else "",
                    **{"color": "black", style: value},
                )
                for label, value in labels.items()
            ]

        optimisms = {f"optimism {optimism}": marker for optimism, marker in MARKERS.items()}
        axes[0, 0].legend(handles=keys(COLOURS, "color"), loc="lower right")
        axes[0, 1].legend(handles=keys(optimisms, "marker"), loc="lower right")
        axes[1, 1].legend(handles=keys({"search": ".", "scan": "x"}, "marker"), loc="upper right")
        for panel in axes[0]:
            panel.set_xlim(left=0)
        for panel in axes.flat:
            panel.spines[["top", "right"]].set_visible(False)
        axes[0, 0].set_ylabel("recall of the scan's top ten")
        axes[1, 0].set_ylabel("time, ms")
        return figure


if __name__ == "__main__":
    bench = Bench()
    measure(SEARCH, bench, "make bench-search", machine(bench.session), [])
