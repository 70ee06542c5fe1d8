"""Timings and memory readings from the server that the PG* variables lead to."""

import re
import statistics
import time
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import Any

import psycopg2


@dataclass(frozen=True)
class Query:
    sql: str
    settings: str = ""  # SET commands that hold for this query alone


class Session:
    def __init__(self) -> None:
        self.connection = psycopg2.connect("")
        self.connection.autocommit = True

    def close(self) -> None:
        self.connection.close()

    def value(self, sql: str) -> Any:
        """Runs SQL, and returns the first value that its last command gives, if any."""
        with self.connection.cursor() as cursor:
            cursor.execute(sql)
            rows = cursor.fetchall() if cursor.description else []
            return rows[0][0] if rows else None

    def seconds(self, query: Query) -> float:
        """The time that a client waits, planning included."""
        self.value(f"RESET ALL; {query.settings}")
        start = time.perf_counter()
        self.value(query.sql)
        return time.perf_counter() - start

    def medians(self, queries: Sequence[Query], budget: float = 5) -> list[float]:
        """Warms the cache, then runs the queries in turn, up to 201 times as the budget allows.

        A shared machine's speed drifts, so each round is first scaled to the median round's pace.
        """
        one_round = sum(self.seconds(query) for query in queries)
        rounds = min(max(int(budget / one_round), 3), 201)
        times = [[self.seconds(query) for query in queries] for _ in range(rounds)]
        paces = [statistics.geometric_mean(row) for row in times]
        usual = statistics.median(paces)
        return [
            statistics.median(taken * usual / pace for taken, pace in zip(column, paces))
            for column in zip(*times)
        ]

    def plan(self, query: Query, options: str = "") -> dict[str, Any]:
        self.value(f"RESET ALL; {query.settings}")
        return dict(self.value(f"EXPLAIN ({options} FORMAT JSON) {query.sql}")[0]["Plan"])

    def aggregate_node(self, query: Query) -> dict[str, Any]:
        """What EXPLAIN ANALYZE says of a query whose top node is a hash aggregate."""
        hashed = Query(query.sql, f"SET enable_sort = off; {query.settings}")
        return self.plan(hashed, "ANALYZE, TIMING OFF,")

    def seconds_to_cancel(self, sql: str, after: float) -> float:
        """How long a query runs on past its statement timeout."""
        start = time.perf_counter()
        try:
            self.seconds(Query(sql, f"SET statement_timeout = {round(after * 1000)}"))
        except psycopg2.extensions.QueryCanceledError:
            return time.perf_counter() - start - after
        raise RuntimeError(f"ended before it could be cancelled: {sql}")

    def mapped_kilobytes(self, field: str) -> int:
        status = self.value("SELECT pg_read_file('/proc/self/status', 0, 65536)")
        return int(re.findall(rf"{field}:\s*(\d+)", status)[0])


def peak_megabytes(query: Query) -> float:
    """How far a query grows the address space of a new backend.

    Starting the backend leaves a peak of its own. Memory that stays under it is still mapped when
    the query has ended, and is read then. Shared memory is left out: a backend maps that of the
    server's statistics as it meets each table.
    """
    fields = ("VmSize", "VmPeak", "VmData")
    with closing(Session()) as session:
        session.value("SELECT hll_minhash_empty()")
        before, old_peak, old_private = map(session.mapped_kilobytes, fields)
        session.seconds(query)
        after, peak, private = map(session.mapped_kilobytes, fields)
        shared = (after - private) - (before - old_private)
        return ((peak if peak > old_peak else after) - before - shared) / 1024
