"""Tallies: building them, asking a rollup of them, and their size."""

from rows import Rows, at_least, at_most, duration, study
from session import Query, Session
from tables import drawn_id, load_as

TALLY = "hll_minhash_tally_agg"

# 30 days of a million users. The rows of a campaign are spread over the whole day.
PURCHASES = f"""
    SELECT user_id, cents, (n / 333334)::integer AS day, (n % 10)::smallint AS of_10,
           (n % 200)::smallint AS of_200, (cents * 0.01)::numeric(10, 2) AS price
    FROM (SELECT n, {drawn_id("n", 1000000)} AS user_id, 100 + {drawn_id("-n", 19900)} AS cents
          FROM (SELECT generate_series(1, 10000000::bigint)) AS numbers (n)) AS drawn"""


def load_rollup(session: Session, campaign: str) -> str:
    table = f"daily_{campaign}"
    load_as(session, "purchases", PURCHASES)
    rollup = f"""
        SELECT day, {campaign} AS campaign,
               {TALLY}(user_id) AS views, {TALLY}(user_id, price) AS spend
        FROM purchases GROUP BY 1, 2"""
    load_as(session, table, rollup)
    return table


@study("Building tallies")
def tally_builds(session: Session) -> Rows:
    """`tally_agg(user_id, amount)` beside `count(user_id), sum(amount)`, on 10 million rows of a
    million users.
    """
    load_as(session, "purchases", PURCHASES)
    yield ["amounts", "groups", "`count` and `sum`", "`tally_agg`"]
    for name, amount in [("`bigint`", "cents"), ("`numeric`", "price")]:
        for groups, grouping, limit in [("1", "", 1.3), ("200", "GROUP BY of_200", 1.6)]:
            calls = [
                f"count(user_id), sum({amount})",
                f"hll_minhash_total({TALLY}(user_id, {amount}))",
            ]
            queries = [Query(f"SELECT {call} FROM purchases {grouping}") for call in calls]
            plain, ours = session.medians(queries, 4)
            yield [name, groups, duration(plain), at_most(ours / plain, limit)]


@study("Revenue from a rollup of tallies")
def tally_revenue(session: Session) -> Rows:
    """What those who saw one campaign three times or more spent, anywhere: two precise unions,
    `members` and `amounts`, on a rollup of those 10 million rows by day and campaign. Exact SQL
    gives the number of such users and their total. With 200 campaigns every row of the rollup is
    exact, so the query reads nearly as many amounts as there are events, and its answer is exact.
    """
    yield ["campaigns", "exact SQL", "tallies", "as fast"]
    for campaigns, limit in [(10, 20), (200, 1.8)]:  # the second is the least that was measured
        column = f"of_{campaigns}"
        united = "hll_minhash_tally_precise_union_agg"
        estimated = f"""
            SELECT amounts.* FROM (
              SELECT {united}(views) FILTER (WHERE campaign = 0) AS views, {united}(spend) AS spend
              FROM {load_rollup(session, column)}) AS month,
              hll_minhash_amounts(spend, hll_minhash_members(views, at_least => 3)) AS amounts"""
        exact = f"""
            WITH audience AS (
              SELECT user_id FROM purchases WHERE {column} = 0 GROUP BY 1 HAVING count(*) >= 3)
            SELECT (SELECT count(*) FROM audience), sum(price)
            FROM purchases WHERE user_id IN (TABLE audience)"""
        plain, ours = session.medians([Query(exact), Query(estimated)], 5)
        yield [str(campaigns), duration(plain), duration(ours), at_least(plain / ours, limit)]


@study("The size of tallies")
def tally_sizes(session: Session) -> Rows:
    """Stored bytes at the default size, where a kilobyte is 1,000. Counts are of a million users
    with ten rows each on average. Prices are drawn evenly from $1 to $200, in cents, and times from
    30 days, in microseconds.
    """
    load_as(session, "purchases", PURCHASES)
    seen = "timestamptz '2025-01-01' + day * interval '1 day' + cents * interval '4.321987 s'"
    yield ["amounts", "a full tally", "ten members"]
    for name, call, most_full, most_for_ten in [
        ("counts", f"{TALLY}(user_id)", 52, 149),
        ("sums of prices", f"{TALLY}(user_id, price)", 64, 149),
        ("first seen", f"hll_minhash_tally_min_agg(user_id, {seen})", 86, 160),  # as measured
    ]:
        sizes = f"SELECT octet_length({call}::bytea) FROM purchases"
        full, ten = session.value(sizes) / 1000, session.value(f"{sizes} WHERE user_id < 10")
        yield [
            name,
            at_most(full, most_full, "{:.1f} KB".format),
            at_most(ten, most_for_ten, "{} bytes".format),
        ]


@study("The memory of tallies")
def tally_memory(session: Session) -> Rows:
    """A group in a hash aggregate, beside one of `add_agg`, by `EXPLAIN ANALYZE`."""
    yield ["members of a group", "`add_agg`", "`tally_agg`"]
    for members in (1, 20, 100, 1000, 8000, 25000):
        groups = max(500000 // members, 100)
        ids = f"(SELECT generate_series(1, {groups * members})) AS ids (id) GROUP BY id % {groups}"
        sketch, tally = (
            session.aggregate_node(Query(f"SELECT {call} FROM {ids}"))["Peak Memory Usage"] / groups
            for call in ("hll_minhash_add_agg(id)", f"{TALLY}(id, id)")
        )
        yield [f"{members:,}", f"{sketch:,.1f} KB", at_most(tally / sketch, 3)]
