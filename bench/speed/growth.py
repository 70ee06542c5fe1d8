"""Fixed costs that must not grow faster than the query: planning, and finding a call's site."""

from rows import Rows, at_most, duration, study
from session import Query, Session

PARTITIONS = 1000


@study("Planning and partitions")
def growth(session: Session) -> Rows:
    """Planning a long expression, and finding a call's state among many partitions, must take time
    in step with the query.
    """
    session.value("CREATE TABLE parted (part integer, a hll_minhash) PARTITION BY LIST (part)")
    for part in range(PARTITIONS):
        session.value(f"CREATE TABLE parted_{part} PARTITION OF parted FOR VALUES IN ({part})")
    session.value(
        f"""INSERT INTO parted SELECT i % {PARTITIONS}, hll_minhash_from_array(ARRAY[i, i + 1, 7])
            FROM generate_series(1, {100 * PARTITIONS}) i; ANALYZE parted"""
    )
    yield ["job", "time", "beside", "times as long"]

    unions = (" || ".join(["a"] * terms) for terms in (100, 1000))
    short, long = session.medians(
        [Query(f"EXPLAIN SELECT #({u}) FROM parted_0") for u in unions], 1
    )
    yield [
        "planning a union of 1,000 columns",
        duration(long),
        "one of 100",
        at_most(long / short, 15),
    ]

    tests = ["a % hll_minhash_from_array(ARRAY[7, 8]) > 0", "#a > 1"]
    counts = [f"SELECT count(*) FROM parted WHERE {test}" for test in [*tests, " AND ".join(tests)]]
    one, other, both = session.medians([Query(sql) for sql in counts], 3)
    name = f"two calls on each of {PARTITIONS:,} partitions"
    yield [name, duration(both), "a query for each call", at_most(both / (one + other), 1.2)]
    session.value("DROP TABLE parted")
