"""The SQL of each job, for a table of events or of sketches."""

from session import Query

OUR_BUILD = "hll_minhash_add_agg(id)"
HLL_BUILD = "hll_add_agg(hll_hash_bigint(id), 14, 5)"
OUR_UNION = "hll_minhash_union_agg"
HLL_UNION = "hll_union_agg"
OUR_PAIR = "hll_minhash_intersection_cardinality(a.sketch, b.sketch)"
HLL_PAIR = "(#a.sketch) + (#b.sketch) - (#(a.sketch || b.sketch))"


def build(aggregate: str, source: str = "events", by: str = "", settings: str = "") -> Query:
    groups = f"SELECT {aggregate} AS result FROM {source}" + (by and f" GROUP BY {by}")
    return Query(f"SELECT count(result) FROM ({groups}) AS groups", settings)


def union(table: str, aggregate: str = OUR_UNION) -> Query:
    return build(f"{aggregate}(sketch)", table)


def counts(table: str) -> Query:
    return Query(f"SELECT sum(#sketch) FROM {table}")


def pairs(expression: str, table: str, sketches: int = 50) -> Query:
    return Query(
        f"SELECT sum({expression}) FROM {table} a JOIN {table} b ON a.n < b.n"
        f" WHERE a.n < {sketches} AND b.n < {sketches}"
    )


def matrix(table: str, sketches: int = 50) -> Query:
    return Query(
        "SELECT sum(intersection) FROM (SELECT array_agg(n::text) AS labels,"
        f" array_agg(sketch) AS sketches FROM {table} WHERE n < {sketches}) AS lists,"
        " hll_minhash_overlap_matrix(labels, sketches)"
    )


def window(aggregate: str, table: str, rows: int = 30) -> Query:
    frames = f"SELECT {aggregate}(sketch) OVER (ORDER BY n ROWS {rows - 1} PRECEDING) FROM {table}"
    return Query(f"SELECT count(result) FROM ({frames}) AS frames (result)")


def rolling_count(aggregate: str, frame: int, rows: int) -> Query:
    counted = f"#{aggregate} OVER (ORDER BY n ROWS {frame - 1} PRECEDING)"
    frames = f"SELECT {counted} FROM visits WHERE n <= {rows}"
    return Query(f"SELECT max(users) FROM ({frames}) AS frames (users)")


def each_row(expression: str, table: str) -> Query:
    return Query(f"SELECT count({expression}) FROM {table}")
