"""Times bands against self-joins and scans, and writes that part of bench/RESULTS.md."""

from pathlib import Path
from statistics import mean, median

import descriptions
from all_pairs import Found, by_bands, by_self_join, split
from pages import Part
from rows import Rows, duration
from runner import machine, measure
from search_page import megabytes
from searches import rows
from session import Query, Session

DUPLICATES = Part(
    "Near-duplicates",
    """The data is in shared buffers, and there are no parallel workers. `work_mem` and
    `maintenance_work_mem` are 4 MB: with 1 GB, the join and the build of the index both took
    longer. The rows are the one-line descriptions of Debian's packages, from apt's lists, as sets
    of their runs of five characters.
    """,
)

SIMILARITIES = (0.8, 0.6)
COPIES = 1000
TEXTS = 1_000_000


def seconds(taken: float) -> str:
    return f"{taken:.1f} s" if taken < 100 else f"{taken:,.0f} s"


class Bench:
    def __init__(self) -> None:
        self.session = Session()
        descriptions.load(self.session)
        self.session.value(Path(__file__).with_name("data.sql").read_text())
        self.session.value("VACUUM (FREEZE, ANALYZE) descriptions")
        self.ids = [row for row, in rows(self.session, "SELECT id FROM descriptions ORDER BY id")]

    def make(self, table: str, query: str) -> None:
        self.session.value(
            f"""RESET ALL;
                DROP TABLE IF EXISTS {table};
                CREATE UNLOGGED TABLE {table} AS {query};
                ALTER TABLE {table} ADD PRIMARY KEY (id)"""
        )
        self.session.value(f"VACUUM (FREEZE, ANALYZE) {table}")

    @DUPLICATES.section("All pairs")
    def pairs(self) -> Rows:
        """The time with bands includes making them, and the final `%`. The self-join is timed for
        every hundredth row against all rows, and scaled. Its pairs are also the truth for the
        recall.

        For the growth, the rows are split into ten parts that keep similar rows together. So a
        part's rows have as many duplicates each as the whole table's, and a tenth as many unlike
        rows to be told from.
        """
        self_join = by_self_join(self.session, "descriptions", min(SIMILARITIES))
        columns = [self.pairs_at(similarity, self_join) for similarity in SIMILARITIES]
        yield [f"{len(self.ids):,} rows", *(f"similarity {each}" for each in SIMILARITIES)]
        for name in columns[0]:
            yield [name, *(column[name] for column in columns)]

    def pairs_at(self, similarity: float, self_join: Found) -> dict[str, str]:
        found = by_bands(self.session, "descriptions", similarity)
        truth = {pair for pair, jaccard in self_join.pairs.items() if jaccard >= similarity}
        recalled = truth & found.pairs.keys()
        tenth = mean(self.time_of(part, similarity) for part in split(self.ids, found.pairs, 10))
        return {
            "pairs found": f"{len(found.pairs):,}",
            "recall, of the self-join's pairs": f"{len(recalled):,} of {len(truth):,}",
            "self-join": seconds(self_join.seconds),
            "with bands": seconds(found.seconds),
            "speed-up": f"{self_join.seconds / found.seconds:.0f} ×",
            "time, over that of a tenth of the rows": f"{found.seconds / tenth:.1f} ×",
        }

    def time_of(self, part: list[int], similarity: float) -> float:
        self.make("part", f"SELECT * FROM descriptions WHERE id IN (SELECT unnest(ARRAY{part}))")
        return by_bands(self.session, "part", similarity).seconds

    @DUPLICATES.section("Identical rows")
    def identical(self) -> Rows:
        """The same table at a similarity of 0.8, with copies of one row added. *Grouped* is the
        query that groups by the sketch first. What the copies add to the plain query grows with
        their square.
        """
        self.make(
            "copied",
            f"""TABLE descriptions UNION ALL
                SELECT generate_series(-{COPIES}, -1), sketch FROM descriptions WHERE id = 1""",
        )
        yield [f"with {COPIES:,} copies", "pairs found", "time"]
        for name, is_grouped in (("plain", False), ("grouped", True)):
            found = by_bands(self.session, "copied", SIMILARITIES[0], is_grouped)
            yield [name, f"{len(found.pairs):,}", seconds(found.seconds)]

    @DUPLICATES.section("Rows like this one")
    def lookup(self) -> Rows:
        """Each row of an unlogged table holds two of those descriptions, taken at random, and a
        word of its own. One row in five has a twin that differs in that word. The queries are
        evenly spaced rows, and the similarity is 0.8. Times are medians, and include planning.
        """
        self.make("texts", f"SELECT * FROM texts_of({TEXTS})")
        bands = f"hll_minhash_bands({{}}, {SIMILARITIES[0]})"
        build = self.session.seconds(
            Query(f"CREATE INDEX texts_bands ON texts USING gin ({bands.format('sketch')})")
        )

        def like(row: int, by_index: bool) -> str:
            wanted = f"(SELECT sketch FROM texts WHERE id = {row})"
            matches = f"{bands.format('sketch')} && {bands.format(wanted)}" if by_index else "true"
            return (
                f"SELECT id FROM texts WHERE {matches} AND sketch % {wanted} >= {SIMILARITIES[0]}"
            )

        # The step is odd, so that rows with and without a twin take turns.
        queries = range(0, TEXTS, TEXTS // 1000 + 1)
        searches = [self.session.seconds(Query(like(row, True))) for row in queries]
        scans = [self.session.seconds(Query(like(row, False))) for row in queries[:3]]
        for row in queries[:3]:
            if {*rows(self.session, like(row, True))} != {*rows(self.session, like(row, False))}:
                raise RuntimeError(f"the index and the scan disagree on row {row}")

        sizes = [
            self.session.value(f"SELECT pg_table_size('{name}')")
            for name in ("texts", "texts_bands")
        ]
        yield [f"{TEXTS:,} rows", ""]
        yield ["scan", duration(median(scans))]
        yield ["with the GIN index", f"{1000 * median(searches):.2f} ms"]
        yield ["speed-up", f"{median(scans) / median(searches):,.0f} ×"]
        yield [f"slowest of {len(searches):,} searches", duration(max(searches))]
        yield ["size of the table", megabytes(sizes[0])]
        yield ["size of the index", megabytes(sizes[1])]
        yield ["time to build the index", seconds(build)]


if __name__ == "__main__":
    bench = Bench()
    measure(DUPLICATES, bench, "make bench-duplicates", machine(bench.session), [])
