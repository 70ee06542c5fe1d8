"""The tables that the studies read. Each is made when a study first asks for it."""

from queries import HLL_BUILD, OUR_BUILD
from session import Session

LARGEST_BUILD = "hll_minhash_add_agg(id, 20, 1048576)"


def drawn_id(number: str, ids: int = 5000000) -> str:
    """One of so many ids, which depends only on the number."""
    return f"(hashint8extended({number}, 0) >> 1 & 4611686018427387903) % {ids}"


def sketches(
    aggregate: str, count: int, events: int = 50000, step: int = 50000, ids: int = 5000000
) -> str:
    """A row for each run of events, with its sketch and one of its members."""
    return f"""
        SELECT n, member, sketch FROM generate_series(0, {count - 1}) AS n, LATERAL (
          SELECT min(id) AS member, {aggregate} AS sketch FROM (
            SELECT {drawn_id("event", ids)} AS id
            FROM (SELECT generate_series(n * {step}, n * {step} + {events - 1})) AS run (event)
          ) AS ids
        ) AS built"""


DEFINITIONS = {
    # The rows of a group are spread over the whole table.
    "events": f"""
        SELECT {drawn_id("n")} AS id, n % 200 AS of_200, n % 50000 AS of_50000
        FROM (SELECT generate_series(1, 5000000)) AS numbers (n)""",
    "text_events": f"""
        SELECT md5(({drawn_id("n")})::text) AS id
        FROM (SELECT generate_series(1, 5000000)) AS numbers (n)""",
    "serials": "SELECT generate_series(1, 5000000::bigint) AS n",
    "id_lists": f"""
        SELECT array_agg({drawn_id("n")}) AS small, array_agg(hashint8extended(n, 0)) AS large
        FROM generate_series(1, 1000000) AS n""",
    "visits": "SELECT n, hashint4(n)::bigint & 65535 AS id FROM generate_series(1, 20000) AS n",
    "ours": sketches(OUR_BUILD, 200),
    "theirs": sketches(HLL_BUILD, 200),
    # The days of one audience: each is drawn from the same million.
    "ours_days": sketches(OUR_BUILD, 100, events=60000, step=60000, ids=1000000),
    "theirs_days": sketches(HLL_BUILD, 100, events=60000, step=60000, ids=1000000),
    # Each shares most of its members with the next.
    "ours_many": sketches(OUR_BUILD, 3650, step=2500),
    "ours_largest": sketches(LARGEST_BUILD, 20, events=2000000, step=400000),
    # Exact sketches of 100 values, of which all share 50.
    "ours_small": """
        SELECT n, hll_minhash_add_agg(CASE WHEN i <= 50 THEN i ELSE n * 100 + i END) AS sketch
        FROM generate_series(0, 19999) AS n, generate_series(1, 100) AS i GROUP BY n""",
}


def load_as(session: Session, table: str, query: str) -> None:
    if session.value(f"SELECT to_regclass('{table}')") is None:
        session.value(f"RESET ALL; CREATE UNLOGGED TABLE {table} AS {query}")
        session.value(f"VACUUM (FREEZE, ANALYZE) {table}")


def load(session: Session, *tables: str) -> None:
    for table in tables:
        load_as(session, table, DEFINITIONS[table])


def first(count: int, table: str) -> str:
    """The first rows of a table, for a FROM clause. The others are not scanned."""
    return f"(SELECT * FROM {table} LIMIT {count}) AS first_rows"
