"""Reports on many stored sketches, and sketches of arrays, each beside a simpler job."""

from collections.abc import Callable

from queries import HLL_UNION, OUR_UNION, build, union
from rows import Rows, at_most, duration, study, times
from session import Query, Session
from tables import first, load


def report(call: str, count: int, table: str = "ours") -> Query:
    lists = "array_agg(n::text) AS labels, array_agg(sketch) AS sketches"
    source = f"(SELECT {lists} FROM {first(count, table)}) AS lists"
    return Query(f"SELECT count(*) FROM {source}, hll_minhash_{call}")


@study("Time of reports")
def reports(session: Session) -> Rows:
    """A report's time grows in step with its sketches. Thousands of them no longer fit in the
    processor's cache, and take somewhat longer each.
    """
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


def nested(count: int) -> str:
    """0 | (!1 & (2 | (!3 & ...))), which keeps a part of every other set."""
    levels = "".join(f"!{n} & (" if n % 2 else f"{n} | (" for n in range(count - 1))
    return f"{levels}{count - 1}{')' * (count - 1)}"


FORMULAS: dict[str, Callable[[int], str]] = {
    "a run of ORs": lambda count: "|".join(map(str, range(count))),
    "a run of ANDs": lambda count: "&".join(map(str, range(count))),
    "ORs of pairs": lambda count: "|".join(f"{n}&{n + 1}" for n in range(0, count, 2)),
    "nested": nested,
}


@study("Time of formulas")
def formulas(session: Session) -> Rows:
    """`hll_minhash_evaluate` takes time in step with the sampled members that it reads. Ten times
    the labels would take a hundred times as long if each set were compared with all the others.
    A formula may have 10,000 labels, and be nested 1,000 deep. Deep nesting costs more, as the
    result so far is read again at every 32 levels.
    """
    load(session, "ours_many", "ours_small")
    yield ["formula", "sketches", "labels", "time", "beside a tenth of the labels"]
    for name, formula in FORMULAS.items():
        for kind, table, most in [("small", "ours_small", 10000), ("full", "ours_many", 3000)]:
            labels, limit = (1000, 22) if formula is nested else (most, 20)
            rows = f"(SELECT row_number() OVER () - 1 AS n, sketch FROM {table}) AS numbered"
            queries = [
                report(f"evaluate('{formula(count)}', labels, sketches)", count, rows)
                for count in (labels, labels // 10)
            ]
            taken, for_a_tenth = session.medians(queries, 1)
            yield [name, kind, f"{labels:,}", duration(taken), at_most(taken / for_a_tenth, limit)]


@study("Gathering sets")
def sets(session: Session) -> Rows:
    """`hll_minhash_sets_agg` takes about as long as the unions alone while the labels are few. With
    a hundred or more, it also waits for fresh memory to hold them. The last column gathers the same
    unions by hand.
    """
    load(session, "ours", "ours_many", "ours_small")
    yield ["rows and labels", "`union_agg`, `GROUP BY`", "`sets_agg`", "`array_agg` of the groups"]
    for name, table, labels in [
        ("200 full sketches, 5 labels", "ours", 5),
        ("3,650 full sketches, 10 labels", "ours_many", 10),
        ("3,650 full sketches, 50 labels", "ours_many", 50),
        ("20,000 small sketches, 20 labels", "ours_small", 20),
        ("200 full sketches, a label each", "ours", 200),
    ]:
        label = f"(n % {labels})::text"
        groups = f"(SELECT {OUR_UNION}(sketch) AS united FROM {table} GROUP BY {label}) AS groups"
        queries = [
            build("united", groups),
            build(f"hll_minhash_sets_agg({label}, sketch)", table),
            build("array_agg(united)", groups),
        ]
        grouped, *gathered = session.medians(queries, 2)
        yield [name, duration(grouped), *(times(each / grouped) for each in gathered)]


@study("Building from arrays")
def arrays(session: Session) -> Rows:
    """Both queries count the values of one array, which they read from a table."""
    load(session, "id_lists")
    yield ["a stored array of 1M `bigint`s", "`add_agg` over `unnest`", "`from_array`", "speed-up"]
    for name, ids in [("ids below 5M, which compress", "small"), ("64-bit ids", "large")]:
        queries = [
            Query(f"SELECT #hll_minhash_add_agg(id) FROM id_lists, unnest({ids}) AS id"),
            Query(f"SELECT #hll_minhash_from_array({ids}) FROM id_lists"),
        ]
        unnested, direct = session.medians(queries, 2)
        yield [name, duration(unnested), duration(direct), times(unnested / direct)]
