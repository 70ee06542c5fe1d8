"""What each function costs for full default sketches, beside the COST that it declares."""

from collections.abc import Callable

from queries import build, each_row
from rows import Rows, at_most, study
from session import Query, Session
from tables import load

# Each row has two sketches that no other row has, so that no operand is kept from the last call.
PAIRS = """(SELECT a.member, a.sketch AS a, b.sketch AS b
            FROM ours a JOIN ours b ON b.n = a.n + 100 OFFSET 0) AS pairs"""
ROWS = 100
TWO = "hll_minhash, hll_minhash"

CALLS = [
    ("info(hll_minhash)", "info(a)"),
    ("cardinality(hll_minhash)", "cardinality(a)"),
    ("bounds(hll_minhash, float8)", "bounds(a)"),
    ("add(hll_minhash, bigint)", "add(a, member)"),
    ("fold(hll_minhash, integer, integer)", "fold(a, 12, 4096)"),
    (f"union({TWO})", "union(a, b)"),
    (f"jaccard({TWO})", "jaccard(a, b)"),
    (f"intersection({TWO})", "intersection(a, b)"),
    (f"difference({TWO})", "difference(a, b)"),
    (f"overlap({TWO}, float8)", "overlap(a, b)"),
]
STEPS = [
    ("union_step(hll_minhash_state, hll_minhash)", "union_agg(a)"),
    ("intersection_step(hll_minhash[], hll_minhash)", "intersection_agg(a)"),
    ("jaccard_step(hll_minhash[], hll_minhash)", "jaccard_agg(a)"),
]


@study("Declared costs")
def costs(session: Session) -> Rows:
    """The time of one call on full sketches that no earlier call has seen, beside the function's
    `COST`. The planner's unit is taken from the cost and the time of a plain scan.
    """
    load(session, "events", "ours")
    # The planner's unit, cpu_operator_cost, in seconds: from a plain scan's cost and its time.
    scan = build("count(id)")
    planned = session.plan(scan)["Total Cost"]
    unit = session.medians([scan], 3)[0] / planned * float(session.value("SHOW cpu_operator_cost"))

    yield ["function", "a call", f"in units of {unit * 1e9:.1f} ns", "`COST`", "apart by"]
    kinds: list[tuple[Callable[[str, str], Query], list[tuple[str, str]]]] = [
        (each_row, CALLS),
        (build, STEPS),
    ]
    for query_of, calls in kinds:
        for signature, call in calls:
            queries = [query_of(f"hll_minhash_{call}", PAIRS), each_row("a", PAIRS)]
            taken, overhead = session.medians(queries, 1)
            seconds = (taken - overhead) / ROWS
            declared = session.value(
                f"SELECT procost FROM pg_proc WHERE oid = 'hll_minhash_{signature}'::regprocedure"
            )
            name = signature.partition("(")[0]
            yield [
                f"`{name}`",
                f"{seconds * 1e6:.0f} µs",
                f"{seconds / unit:,.0f}",
                f"{declared:,.0f}",
                at_most(max(declared * unit / seconds, seconds / (declared * unit)), 4),
            ]
