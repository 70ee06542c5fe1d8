"""Shingles of a text, beside the same runs of characters as rows of an aggregate."""

from rows import Rows, at_most, duration, study
from session import Query, Session

WIDTH = 5
SHORT, LONG = 40_000, 400_000  # characters
TEXTS = {"ASCII": "md5(i::text)", "with accents": "translate(md5(i::text), 'abc', 'àéü')"}


@study("Shingles")
def shingles(session: Session) -> Rows:
    """`hll_minhash_shingles` of one text. A shingle is set beside what `add_agg` takes for a row
    that already holds it.
    """
    yield [
        "text",
        f"{SHORT:,} characters",
        "ten times as many",
        "a shingle",
        "over a row of `add_agg`",
    ]
    for name, piece in TEXTS.items():
        session.value(
            f"""CREATE UNLOGGED TABLE pieces AS
                SELECT i, {piece} AS piece FROM generate_series(1, {LONG // 32}) i;
                CREATE UNLOGGED TABLE bodies (length integer, body text);
                ALTER TABLE bodies ALTER body SET STORAGE EXTERNAL;
                INSERT INTO bodies
                SELECT length, left(string_agg(piece, '' ORDER BY i), length)
                FROM pieces, unnest(ARRAY[{SHORT}, {LONG}]) AS length GROUP BY length;
                CREATE UNLOGGED TABLE runs AS
                SELECT substr(piece || lead(piece, 1, '') OVER (ORDER BY i),
                              generate_series(1, 32), {WIDTH}) AS run
                FROM pieces"""
        )
        whole = f"SELECT #hll_minhash_shingles(body, {WIDTH}) FROM bodies WHERE length = "
        jobs = [f"{whole}{SHORT}", f"{whole}{LONG}", "SELECT #hll_minhash_add_agg(run) FROM runs"]
        short, long, added = session.medians([Query(sql) for sql in jobs], 3)
        yield [
            name,
            duration(short),
            at_most(long / short, 12),
            f"{long / LONG * 1e9:.1f} ns",
            at_most(long / added, 1),
        ]
        session.value("DROP TABLE pieces, bodies, runs")
