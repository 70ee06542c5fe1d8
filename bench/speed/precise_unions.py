"""The precise union: a retention triangle beside exact SQL, and its growth in time and memory."""

from queries import OUR_BUILD
from rows import Rows, at_least, at_most, duration, megabytes, study
from session import Query, Session, peak_megabytes
from tables import drawn_id, load_as

PRECISE_UNION = "hll_minhash_precise_union_agg"

TRIANGLE = f"""
    WITH days AS MATERIALIZED (
      SELECT day, {PRECISE_UNION}(users) AS users FROM daily_logins GROUP BY day
    ), cohorts AS MATERIALIZED (
      SELECT day, users - {PRECISE_UNION}(users)
               OVER (ORDER BY day ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS users
      FROM days
    )
    SELECT cohorts.day AS cohort, days.day, #(cohorts.users & days.users) AS users
    FROM days JOIN cohorts ON cohorts.day <= days.day"""

EXACT_TRIANGLE = """
    WITH cohorts AS (SELECT id, min(day) AS day FROM logins GROUP BY id)
    SELECT cohorts.day AS cohort, logins.day, count(DISTINCT id) AS users
    FROM cohorts JOIN logins USING (id) GROUP BY 1, 2"""


@study("Retention from a rollup")
def retention(session: Session) -> Rows:
    """A 30-day triangle of a million users, from 6 million events or from their rollup of 324,000
    exact rows. Users and segments are drawn evenly. All 465 cells must be equal.
    """
    load_as(
        session,
        "logins",
        f"""SELECT n / 200000 AS day, {drawn_id("-n", 10800)} AS segment,
                   {drawn_id("n", 1000000)} AS id
            FROM (SELECT generate_series(0, 5999999)) AS numbers (n)""",
    )
    load_as(
        session,
        "daily_logins",
        f"SELECT day, segment, {OUR_BUILD} AS users FROM logins GROUP BY 1, 2 ORDER BY 1, 2",
    )
    cells = "SELECT array_agg(users::bigint ORDER BY cohort, day) FROM ({}) AS cells"
    if session.value(cells.format(TRIANGLE)) != session.value(cells.format(EXACT_TRIANGLE)):
        raise RuntimeError("the retention triangle differs from exact SQL's")

    ours, exact = session.medians([Query(TRIANGLE), Query(EXACT_TRIANGLE)])
    yield ["job", "exact SQL", "ours", "speed-up"]
    yield ["retention triangle", duration(exact), duration(ours), at_least(exact / ours, 15)]


@study("Ten times the precise union")
def precise_growth(session: Session) -> Rows:
    """Rows drawn evenly from a million ids, and then disjoint rows, of which every key is kept. The
    time may grow as n log n, which is 12 times, with a tenth for noise. Disjoint rows take more:
    their tenth fits the processor's cache and the memory that the backend has already, and the
    whole spends a third of its time in getting memory from the system.

    A group's state may take three times the stored result, and 2 MB. A new connection's growth
    includes building the result, and sorting. An estimated result's keys take 3 bytes each when
    stored, and 8 until then.
    """
    yield ["rows", "keys read", "time", "times a tenth's", "result", "state", "peak"]
    for name, table, values, rows, member, slowest, building in [
        ("exact, overlapping", "drawn_runs", 5000, 2000, drawn_id("i", 1000000), 13.2, 4),
        ("exact, of 100 values", "small_runs", 100, 10000, "i", 16, 2),
        ("exact, of 5,000 values", "large_runs", 5000, 200, "i", 16, 2),
        ("estimated", "sampled_runs", 20000, 120, "i", 17, 23),
    ]:
        load_as(
            session,
            table,
            f"""SELECT n, (
                  SELECT hll_minhash_add_agg({member})
                  FROM generate_series(n * {values}, (n + 1) * {values} - 1) AS i
                ) AS sketch
                FROM generate_series(0, {rows - 1}) AS n""",
        )
        load_as(session, f"few_{table}", f"SELECT * FROM {table} WHERE n < {rows // 10}")
        few, whole = (
            Query(f"SELECT {PRECISE_UNION}(sketch) IS NULL FROM {source}")
            for source in (f"few_{table}", table)
        )
        tenth, taken = session.medians([few, whole], 2)

        keys = session.value(f"SELECT sum(samples) FROM {table}, hll_minhash_info(sketch)")
        grouped = f"SELECT length({PRECISE_UNION}(sketch)::bytea) FROM {table} GROUP BY n < 0"
        size = session.value(grouped) / 2**20
        state = session.aggregate_node(Query(grouped))["Peak Memory Usage"] / 1024
        yield [
            name,
            f"{keys:,}",
            duration(taken),
            at_most(taken / tenth, slowest),
            megabytes(size),
            at_most(state, 3 * size + 2, megabytes),
            at_most(peak_megabytes(whole), 3 * size + building, megabytes),
        ]
