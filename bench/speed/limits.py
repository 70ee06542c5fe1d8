"""Memory, scale, hostile inputs and cancellation."""

import json
import subprocess

from queries import HLL_BUILD, OUR_BUILD, OUR_PAIR, OUR_UNION
from queries import build, counts, matrix, pairs, rolling_count, union, window
from rows import Rows, at_least, at_most, duration, megabytes, study, times
from session import Query, Session, peak_megabytes
from tables import LARGEST_BUILD, first, load


@study("Memory")
def memory(session: Session) -> Rows:
    """A group takes memory as it gains distinct values. `EXPLAIN ANALYZE` gives the figures."""
    load(session, "events", "serials", "ours_many")
    yield ["a group in a hash aggregate", "ours", "postgresql-hll"]

    def kilobytes_each(sql: str) -> float:
        node = session.aggregate_node(Query(sql))
        return float(node["Peak Memory Usage"] / node["Actual Rows"])

    # postgresql-hll gets fewer groups, which would not fit in memory otherwise.
    singles = "FROM (SELECT n AS id FROM serials WHERE n <= {}) AS ids GROUP BY id"
    hundreds = "FROM events WHERE of_50000 < {} GROUP BY of_50000"
    for name, ours, theirs in [
        ("one value", singles.format(1000000), singles.format(5000)),
        ("100 values", hundreds.format(50000), hundreds.format(5000)),
        ("25,000 values", "FROM events GROUP BY of_200", "FROM events GROUP BY of_200"),
    ]:
        sizes = map(kilobytes_each, [f"SELECT {OUR_BUILD} {ours}", f"SELECT {HLL_BUILD} {theirs}"])
        yield [name, *(f"{size:,.1f} KB" for size in sizes)]
    united = kilobytes_each(f"SELECT {OUR_UNION}(sketch) FROM ours_many GROUP BY n / 73")
    yield ["`union_agg` of 73 full sketches", f"{united:,.1f} KB", ""]


@study("Spilling")
def spills(session: Session) -> Rows:
    """A hash aggregate must keep to `work_mem`, by `EXPLAIN ANALYZE`, and a union's memory must not
    grow with its rows.
    """
    load(session, "serials", "ours_many")
    yield ["job", "memory"]
    groups = (
        f"SELECT {OUR_BUILD} FROM (SELECT n AS id FROM serials LIMIT 1000000) AS ids GROUP BY id"
    )
    node = session.aggregate_node(
        Query(groups, "SET work_mem = '16MB'; SET hash_mem_multiplier = 1")
    )
    yield [
        f"1M groups of one value, with 16 MB to use, in {node['HashAgg Batches']} batches",
        at_most(node["Peak Memory Usage"] / 1024, 16, megabytes),
    ]
    for rows in (1000, 100000):
        peak = peak_megabytes(
            union(f"{first(1000, 'ours_many')}, generate_series(1, {rows // 1000})")
        )
        yield [f"a backend's growth in a `union_agg` of {rows:,} rows", at_most(peak, 2, megabytes)]


@study("Parallel builds")
def parallel(session: Session) -> Rows:
    """A build with a leader and one worker, beside the leader alone. The gain depends on the
    machine, so the limit is a share of what `count(x)` gains.
    """
    load(session, "events")
    one_worker = "SET max_parallel_workers_per_gather = 1"
    aggregates = [OUR_BUILD, HLL_BUILD, "count(id)"]

    yield ["speed-up of a build with one worker", "ours", "postgresql-hll", "`count(x)`"]
    alone = [build(aggregate) for aggregate in aggregates]
    helped = [build(aggregate, settings=one_worker) for aggregate in aggregates]
    if not all("Gather" in str(session.plan(query)) for query in helped):
        raise RuntimeError("no parallel plan for a build")
    taken = session.medians(alone + helped, 20)
    ours, hll, count = (one / two for one, two in zip(taken, taken[len(alone) :]))
    yield ["5M rows", at_least(ours, 0.85 * count), times(hll), times(count)]


@study("Floors")
def floors(session: Session) -> Rows:
    """Two jobs, each beside the part of it that no tuning of the core can save."""
    load(session, "events", "ours_days")
    yield ["job", "its floor", "times as long"]
    for name, job, floor_name, floor, limit in [
        (
            "200 groups of 25,000",
            build(OUR_BUILD, by="of_200"),
            "the same into the smallest states",
            build("hll_minhash_add_agg(id, 4, 0)", by="of_200"),
            1.25,
        ),
        (
            "`union_agg` of 100 days",
            union("ours_days"),
            "their `#`, which fetches less",
            counts("ours_days"),
            1.7,  # the most that was measured; the aim is 1.3
        ),
    ]:
        taken, least = session.medians([job, floor], 4)
        yield [name, floor_name, at_most(taken / least, limit)]


@study("Long frames")
def frames(session: Session) -> Rows:
    """The time for each row as the frame grows, over 2,000 full sketches or 20,000 values."""
    load(session, "ours_many", "visits")
    yield ["sliding frame", "time a row"]
    for length in [30, 300, 1000]:
        (taken,) = session.medians([window(OUR_UNION, first(2000, "ours_many"), length)], 1)
        yield [f"`union_agg` of {length:,} sketches", f"{taken / 2000 * 1e6:,.1f} µs"]
    for length in [2, 10, 100, 1500, 10000]:
        (taken,) = session.medians([rolling_count(OUR_BUILD, length, 20000)], 1)
        yield [f"`#add_agg` of {length:,} values", f"{taken / 20000 * 1e6:,.1f} µs"]


def beside_smaller(session: Session, limit: float, jobs: list[tuple[str, Query, Query]]) -> Rows:
    for job, small, large in jobs:
        before, after = session.medians([small, large], 2)
        peaks = f"{peak_megabytes(small):,.1f} to {peak_megabytes(large):,.1f} MB"
        yield [job, at_most(after / before, limit), peaks]


@study("Ten times the job")
def tenfold(session: Session) -> Rows:
    """Each job is beside a tenth of itself. Memory is what a new connection gains at each of the
    two. With 200,000 groups the server's hash table outgrows the processor's cache, which slows
    `count(x)` too. That row's limit is what was measured.
    """
    load(session, "ours_many")
    yield ["ten times the job", "time", "memory"]

    def generated(by: str) -> tuple[Query, Query]:
        small, large = (
            build(
                OUR_BUILD,
                f"(SELECT generate_series(1, {rows}) AS id) AS ids",
                by.format(hundreds=rows // 100),
                "SET enable_sort = off",
            )
            for rows in (2 * 10**6, 2 * 10**7)
        )
        return small, large

    few, many = first(200, "ours_many"), first(2000, "ours_many")
    yield from beside_smaller(
        session,
        15,
        [
            ("one sketch, 20M values", *generated("")),
            ("200 groups, 20M values", *generated("id % 200")),
            ("`#` of 2,000", counts(few), counts(many)),
            ("`union_agg` of 2,000", union(few), union(many)),
            (
                "12,246 pairs in a self-join",
                pairs(OUR_PAIR, "ours_many"),
                pairs(OUR_PAIR, "ours_many", 157),
            ),
            ("the same by `overlap_matrix`", matrix("ours_many"), matrix("ours_many", 157)),
            ("a 30-row window over 2,000", window(OUR_UNION, few), window(OUR_UNION, many)),
        ],
    )
    yield from beside_smaller(
        session, 23, [("200,000 groups of 100", *generated("id % {hundreds}"))]
    )


@study("Larger sketches")
def largest(session: Session) -> Rows:
    """A larger p or k slows a build little. It slows a read in step with the sketch's bytes, or up
    to three times more once they leave the processor's cache. Here the largest size, (20, 1048576),
    is beside the default, and memory is what a new connection gains at each of the two.
    """
    load(session, "events", "ours", "ours_largest")
    size = "(SELECT avg(pg_column_size(sketch)) FROM {})"
    factor = session.value(f"SELECT {size.format('ours_largest')} / {size.format('ours')}")
    yield [f"the largest p and k: {factor:.0f} times the bytes", "time", "memory"]
    usual = first(20, "ours")
    large = "ours_largest"
    yield from beside_smaller(
        session,
        3 * float(factor),
        [
            ("one sketch from 5M values", build(OUR_BUILD), build(LARGEST_BUILD)),
            ("`#` of 20", counts(usual), counts(large)),
            ("`union_agg` of 20", union(usual), union(large)),
            ("190 pairs in a self-join", pairs(OUR_PAIR, "ours", 20), pairs(OUR_PAIR, large, 20)),
            ("the same by `overlap_matrix`", matrix("ours", 20), matrix(large, 20)),
            ("a 5-row window over 20", window(OUR_UNION, usual, 5), window(OUR_UNION, large, 5)),
        ],
    )


@study("Awkward values")
def traps(session: Session) -> Rows:
    """A build from values that are ordered, repeated or made to collide."""
    load(session, "serials")
    yield ["5M values", "time against `count(x)`"]
    for name, value in [
        ("sorted ids", "n"),
        ("one id, repeated", "n & 0"),
        ("4,096 ids, repeated", "n & 4095"),
        ("ascending hashes", "((n - 2500000) * 3689348814738)::hll_minhash_hashval"),
        ("descending hashes", "((2500000 - n) * 3689348814738)::hll_minhash_hashval"),
        ("hashes of one register", "(hashint8extended(n, 0) << 14)::hll_minhash_hashval"),
    ]:
        aggregates = [f"hll_minhash_add_agg({value})", f"count({value})"]
        ours, count = session.medians([build(each, "serials") for each in aggregates], 4)
        yield [name, at_most(ours / count, 1.5)]


@study("Cancelling")
def cancellation(session: Session) -> Rows:
    """How long a query runs on past its `statement_timeout`: the worst of four timeouts, from 50 to
    300 ms.
    """
    load(session, "events", "ours_many", "ours_largest")
    yield ["cancelled", "ends after"]
    repeated = "ARRAY(SELECT sketch FROM {}, generate_series(1, 5))"
    for name, sql in [
        ("a build at the largest size", build(LARGEST_BUILD, "events, generate_series(1, 10)").sql),
        ("a matrix of 1,000", matrix("ours_many", 1000).sql),
        (
            "a Jaccard index of 100 of the largest",
            f"SELECT hll_minhash_jaccard(VARIADIC {repeated.format('ours_largest')})",
        ),
    ]:
        worst = max(session.seconds_to_cancel(sql, after) for after in (0.05, 0.1, 0.2, 0.3))
        yield [name, at_most(worst, 1, duration)]


@study("Kernels")
def kernels(_: Session) -> Rows:
    """The core's inner loops, outside the server. Each instruction set has its speed-up over the
    scalar loop. The widest, which the extension uses, must gain something.
    """
    command = ["build/release/kernel_bench", "--benchmark_format=json", "--benchmark_min_time=0.05"]
    command += ["--benchmark_repetitions=5", "--benchmark_enable_random_interleaving"]
    runs = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["benchmarks"]
    by_kernel: dict[str, dict[str, float]] = {}
    for run in sorted(runs, key=lambda run: int(run["family_index"])):
        if run.get("aggregate_name") == "median":
            kernel, target = run["run_name"].split("/")
            by_kernel.setdefault(kernel, {})[target] = run["cpu_time"]

    widest, *narrower, scalar = next(iter(by_kernel.values()))
    yield ["kernel", "scalar", widest, *narrower]
    for kernel, taken in by_kernel.items():
        gains = [at_least(taken[scalar] / taken[widest], 1.05)]
        gains += [times(taken[scalar] / taken[target]) for target in narrower]
        yield [kernel.replace("_", " "), f"{taken[scalar]:,.0f} µs", *gains]
