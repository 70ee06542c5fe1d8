"""Reports on many stored sketches, and sketches of arrays, each beside a simpler job."""

from queries import HLL_UNION, union
from rows import Rows, duration, times
from session import Query, Session
from tables import first, load


def report(call: str, count: int, table: str = "ours") -> Query:
    lists = "array_agg(n::text) AS labels, array_agg(sketch) AS sketches"
    source = f"(SELECT {lists} FROM {first(count, table)}) AS lists"
    return Query(f"SELECT count(*) FROM {source}, hll_minhash_{call}")


def reports(session: Session) -> Rows:
    load(session, "ours", "theirs", "ours_many")
    venn, frequency = "venn(labels, sketches)", "frequency(sketches)"
    yield ["report", "time", "beside", "times as long"]
    for name, query, other_name, other in [
        ("`venn` of 6", report(venn, 6), "`hll_union_agg`", union(first(6, "theirs"), HLL_UNION)),
        (
            "`frequency` of 28",
            report(frequency, 28),
            "`hll_union_agg`",
            union(first(28, "theirs"), HLL_UNION),
        ),
        (
            "`frequency` of 3,650",
            report(frequency, 3650, "ours_many"),
            "that of 365",
            report(frequency, 365, "ours_many"),
        ),
        (
            "`reach_curve` of 1,000",
            report("reach_curve(labels, sketches)", 1000, "ours_many"),
            "`hll_minhash_union_agg`",
            union(first(1000, "ours_many")),
        ),
    ]:
        taken, other_taken = session.medians([query, other], 2)
        yield [name, duration(taken), other_name, times(taken / other_taken)]


def arrays(session: Session) -> Rows:
    load(session, "id_lists")
    yield ["a stored array of 1M `bigint`s", "`add_agg` over `unnest`", "`from_array`", "speed-up"]
    for name, ids in [("ids below 5M, which compress", "small"), ("64-bit ids", "large")]:
        queries = [
            Query(f"SELECT #hll_minhash_add_agg(id) FROM id_lists, unnest({ids}) AS id"),
            Query(f"SELECT #hll_minhash_from_array({ids}) FROM id_lists"),
        ]
        unnested, direct = session.medians(queries, 2)
        yield [name, duration(unnested), duration(direct), times(unnested / direct)]
