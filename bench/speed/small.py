"""Small exact sketches, for which a call's fixed costs and the planner's choices matter most."""

from queries import build
from rows import Rows, at_most, duration, study
from session import Query, Session
from tables import first, load

SERVER_DEFAULTS = "SET jit = on; SET max_parallel_workers_per_gather = 2; SET work_mem = '4MB'"


def search(expression: str, query_table: str) -> Query:
    sought = f"(SELECT sketch FROM {query_table} WHERE n = 0)"
    return Query(f"SELECT sum({expression.format('sketch', sought)}) FROM ours_small")


@study("Scans of small sketches")
def scans(session: Session) -> Rows:
    """Each row is compared with one sketch. A full one should cost little more than a small one,
    since it is decoded only once.
    """
    load(session, "ours", "ours_small")
    yield ["a scan of 20,000 small sketches", "with a small query", "with a full one"]
    for name, expression in [
        ("`%`", "{} % {}"),
        ("`<%>`", "{} <%> {}"),
        ("`intersection_cardinality`", "hll_minhash_intersection_cardinality({}, {})"),
        ("`containment`", "hll_minhash_containment({}, {})"),
        ("`#(a & b)`", "#({} & {})"),
    ]:
        queries = [search(expression, table) for table in ("ours_small", "ours")]
        small, full = session.medians(queries, 1)
        yield [name, duration(small), at_most(full / small, 1.6)]


@study("Joins of small sketches")
def planner(session: Session) -> Rows:
    """The functions' declared costs must not set off JIT compilation for a small job. The study
    also fails if a large scan gets no parallel plan.
    """
    load(session, "ours_small", "ours_many")
    session.value("CREATE TEMP TABLE few AS SELECT * FROM ours_small WHERE n < 150; ANALYZE few")
    yield ["a join of 150 small sketches", "with `jit = off`", "at default settings"]
    for name, expression in [
        ("`%`", "a.sketch % b.sketch"),
        ("`#(a & b)`", "#(a.sketch & b.sketch)"),
    ]:
        join = f"SELECT a.n, b.n, {expression} FROM few a, few b WHERE a.n <> b.n"
        sql = f"{join} ORDER BY 3 DESC LIMIT 1"
        settings = [f"{SERVER_DEFAULTS}; SET jit = off", SERVER_DEFAULTS]
        plain, usual = session.medians([Query(sql, each) for each in settings], 2)
        yield [name, duration(plain), at_most(usual / plain, 1.3)]
    session.value("DROP TABLE few")
    check_large_scans_are_parallel(session)


def check_large_scans_are_parallel(session: Session) -> None:
    """Costs low enough to keep the JIT from small jobs must still earn workers for large ones."""
    sought = "(SELECT sketch FROM ours_many WHERE n = 0)"
    for table, settings in [
        ("ours_small", SERVER_DEFAULTS),
        # The server sizes a table by its main pages, of which full sketches fill few.
        ("ours_many", f"{SERVER_DEFAULTS}; SET min_parallel_table_scan_size = 0"),
    ]:
        for sql in [
            f"SELECT n FROM {table} ORDER BY sketch <%> {sought} LIMIT 10",
            f"SELECT n FROM {table} WHERE #(sketch & {sought}) > 10000",
            f"SELECT hll_minhash_union_agg(sketch) FROM {table}",
        ]:
            if "Gather" not in str(session.plan(Query(sql, settings))):
                raise RuntimeError(f"no parallel plan for {sql}")


@study("Aggregates of small sketches")
def aggregates(session: Session) -> Rows:
    """Ten times the rows take ten to twenty times as long, as the samples fill. Work that grew with
    the square of the rows would take a hundred.
    """
    load(session, "ours_small")
    yield ["aggregate of small sketches", "of 400", "of 4,000"]
    for name in ["union_agg", "intersection_agg", "jaccard_agg"]:
        call = f"hll_minhash_{name}(sketch)"
        queries = [build(call, first(count, "ours_small")) for count in (400, 4000)]
        few, many = session.medians(queries, 1)
        yield [f"`{name}`", duration(few), at_most(many / few, 25)]
