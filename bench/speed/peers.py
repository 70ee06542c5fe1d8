"""Each job beside count(x) and postgresql-hll."""

import re
from dataclasses import dataclass
from typing import Any

from matplotlib.figure import Figure

from queries import HLL_BUILD, HLL_PAIR, HLL_UNION, OUR_BUILD, OUR_PAIR, OUR_UNION
from queries import build, counts, each_row, matrix, pairs, rolling_count, union, window
from rows import SPEED, Rows, duration, study, times
from session import Query, Session
from tables import load


@dataclass(frozen=True)
class Job:
    name: str
    ours: Query
    hll: Query


def compare(session: Session, heading: str, jobs: list[Job]) -> Rows:
    yield [heading, "postgresql-hll", "ours", "speed-up"]
    for job in jobs:
        ours, hll = session.medians([job.ours, job.hll], 4)
        yield [job.name, duration(hll), duration(ours), times(hll / ours)]


@study("Building")
def builds(session: Session) -> Rows:
    """Times are multiples of `count(x)` over the same rows and groups. Large groups cost more
    because each takes about 100 KB, which the server must get from the system and fill.
    """
    load(session, "events", "text_events")
    yield ["build from 5M rows", "`count(x)`", "ours", "postgresql-hll"]
    for name, hll_build, source, by in [
        ("one sketch from bigint", HLL_BUILD, "events", ""),
        (
            "one sketch from 32-character text",
            HLL_BUILD.replace("bigint", "text"),
            "text_events",
            "",
        ),
        ("200 groups of 25,000", HLL_BUILD, "events", "of_200"),
        ("50,000 groups of 100", HLL_BUILD, "events", "of_50000"),
    ]:
        aggregates = [OUR_BUILD, hll_build, "count(id)"]
        ours, hll, count = session.medians([build(each, source, by) for each in aggregates], 30)
        yield [name, duration(count), times(ours / count), times(hll / count)]


@study("Counting and uniting")
def reads(session: Session) -> Rows:
    """A count fetches only the first fifth of a stored sketch. A union also fetches the part of
    each sample that can still matter, so it cannot beat a count. It is slowest where the rows share
    many of their ids, as the days of one audience do: here each day draws 60,000 from the same
    million.

    An `add` that changes nothing returns its argument. Nearly all adds to a large sketch are of
    that kind.
    """
    load(session, "ours", "theirs", "ours_days", "theirs_days")
    rare = "(-9223372036854775807 + n)"  # so low a hash enters every sample
    jobs = [
        Job("`#` of 200 sketches", counts("ours"), counts("theirs")),
        Job("`union_agg` of 200 sketches", union("ours"), union("theirs", HLL_UNION)),
        Job(
            "`union_agg` of 100 days of one audience",
            union("ours_days"),
            union("theirs_days", HLL_UNION),
        ),
        Job(
            "200 `add`s that change nothing",
            each_row("hll_minhash_add(sketch, member)", "ours"),
            each_row("hll_add(sketch, hll_hash_bigint(member))", "theirs"),
        ),
        Job(
            "200 `add`s that change the sample",
            each_row(f"hll_minhash_add(sketch, {rare}::hll_minhash_hashval)", "ours"),
            each_row(f"hll_add(sketch, {rare}::hll_hashval)", "theirs"),
        ),
    ]
    return compare(session, "job", jobs)


@study("Comparing")
def joins(session: Session) -> Rows:
    """postgresql-hll has no intersection, so each row is beside its `#a + #b - #(a || b)`."""
    load(session, "ours", "theirs")
    by_inclusion_exclusion = pairs(HLL_PAIR, "theirs")
    jobs = [
        Job("`#(a & b)`", pairs("#(a.sketch & b.sketch)", "ours"), by_inclusion_exclusion),
        Job("`#(a \\|\\| b)`", pairs("#(a.sketch || b.sketch)", "ours"), by_inclusion_exclusion),
        Job("`#(a - b)`", pairs("#(a.sketch - b.sketch)", "ours"), by_inclusion_exclusion),
        Job("`intersection_cardinality`", pairs(OUR_PAIR, "ours"), by_inclusion_exclusion),
        Job("`overlap_matrix`", matrix("ours"), by_inclusion_exclusion),
    ]
    return compare(session, "1,225 pairs of 50 sketches", jobs)


@study("Windows")
def windows(session: Session) -> Rows:
    """A sliding frame is updated as rows enter and leave it. The unions are over 200 full sketches,
    and the counts over 6,000 values.
    """
    load(session, "ours", "theirs", "visits")
    jobs = [
        Job(
            "`union_agg` over frames of 30 sketches",
            window(OUR_UNION, "ours"),
            window(HLL_UNION, "theirs"),
        ),
        Job(
            "`#add_agg` over frames of 1,500 values",
            rolling_count(OUR_BUILD, 1500, 6000),
            rolling_count(HLL_BUILD, 1500, 6000),
        ),
    ]
    return compare(session, "sliding window", jobs)


def published_speed_ups() -> dict[str, float]:
    def number(cell: str) -> float:
        return float(cell.split()[0])

    speed_ups = {
        f"build {job}": number(hll) / number(ours)
        for job, _, ours, hll in SPEED.published_rows("Building")
    }
    for heading in ("Counting and uniting", "Comparing", "Windows"):
        speed_ups |= {job: number(speed_up) for job, *_, speed_up in SPEED.published_rows(heading)}
    return speed_ups


@study("Beside postgresql-hll")
def performance(_: Session) -> Any:
    """The speed-ups of the tables on building, counting and uniting, comparing, and windows."""
    speed_ups = published_speed_ups()
    figure = Figure(figsize=(8.8, 5.5), layout="constrained")
    axes = figure.subplots()
    jobs = [re.sub(r"[`\\]", "", job) for job in speed_ups]
    bars = axes.barh(jobs, list(speed_ups.values()), color="#336791")
    axes.bar_label(bars, [times(speed_up) for speed_up in speed_ups.values()], padding=3)
    axes.axvline(1, color="black", linewidth=1)
    axes.set_xlim(0, 1.12 * max(speed_ups.values()))
    axes.set_xlabel("speed against postgresql-hll (line at 1)")
    axes.invert_yaxis()
    axes.spines[["top", "right"]].set_visible(False)
    return figure
