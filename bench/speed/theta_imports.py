"""Imports of DataSketches theta sketches, beside the cast of one of our own from bytea."""

import random
import struct

from queries import each_row
from rows import Rows, study, times
from session import Query, Session
from tables import load

ENTRIES = 4096
SKETCHES = 100
REPEATS = 10
MAX_THETA = 2**63 - 1
SEED_HASH = 0x93CC  # of the default seed
COMPACT, ORDERED = 0x0A, 0x10


def whole(entries: list[int], theta: int, flags: int) -> bytes:
    preamble = struct.pack("<3B2xBHI4xQ", 3, 3, 3, flags, SEED_HASH, len(entries), theta)
    return preamble + struct.pack(f"<{len(entries)}Q", *entries)


def compressed(entries: list[int], theta: int) -> bytes:
    gaps = [entry - previous for previous, entry in zip([0, *entries], entries)]
    width = max(gaps).bit_length()
    preamble = struct.pack(
        "<6BHQH", 2, 4, 3, width, 2, COMPACT | ORDERED, SEED_HASH, theta, ENTRIES
    )
    bits = "".join(f"{gap:0{width}b}" for gap in gaps)
    return preamble + int(bits, 2).to_bytes(len(bits) // 8, "big")


def encodings(seed: int) -> dict[str, bytes]:
    """The ways to write a sample of about 50,000 values, and a whole set of as many entries."""
    draw = random.Random(seed)
    theta = MAX_THETA // 50000 * ENTRIES
    entries = draw.sample(range(1, theta), ENTRIES)
    all_values = draw.sample(range(1, MAX_THETA), ENTRIES)
    return {
        "ordered": whole(sorted(entries), theta, COMPACT | ORDERED),
        "compressed": compressed(sorted(entries), theta),
        "unordered": whole(entries, theta, COMPACT),
        "exact": whole(sorted(all_values), MAX_THETA, COMPACT | ORDERED),
    }


def each_value(kind: str, call: str, repeats: int) -> Query:
    """Reads each value of a kind once, and makes the call so many times."""
    read = f"SELECT substr(bytes, 1) AS bytes FROM inputs WHERE kind = '{kind}' OFFSET 0"
    again = f"SELECT generate_series(1, least({repeats}, length(bytes)))"
    return each_row(call, f"({read}) AS read, LATERAL ({again}) AS again")


@study("Importing theta sketches")
def imports(session: Session) -> Rows:
    """`hll_minhash_from_theta` reads 4,096 entries, beside the cast of a full sketch from `bytea`.
    The last two columns leave out the time to fetch the bytes from their table.
    """
    load(session, "ours")
    session.value("CREATE UNLOGGED TABLE inputs (kind text, bytes bytea)")
    session.value("ALTER TABLE inputs ALTER bytes SET STORAGE EXTERNAL")
    session.value(f"INSERT INTO inputs SELECT 'ours', sketch FROM ours WHERE n < {SKETCHES}")
    for seed in range(SKETCHES):
        for kind, value in encodings(seed).items():
            session.value(f"INSERT INTO inputs VALUES ('{kind}', '\\x{value.hex()}')")

    def queries(kind: str, call: str) -> list[Query]:
        stored = each_row(call, f"inputs WHERE kind = '{kind}'")
        return [stored, each_value(kind, call, REPEATS), each_value(kind, "bytes", REPEATS)]

    yield ["theta sketch", "from a table", "over the cast", "without the reading", "over the cast"]
    for kind in encodings(0):
        both = queries(kind, "hll_minhash_from_theta(bytes)") + queries(
            "ours", "bytes::hll_minhash"
        )
        stored, repeated, idle, cast_stored, cast_repeated, cast_idle = session.medians(both, 1.5)
        yield [
            kind,
            f"{stored / SKETCHES * 1e6:.0f} µs",
            times(stored / cast_stored),
            f"{(repeated - idle) / (SKETCHES * REPEATS) * 1e6:.0f} µs",
            times((repeated - idle) / (cast_repeated - cast_idle)),
        ]
    session.value("DROP TABLE inputs")
