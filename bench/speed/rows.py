"""What a study yields: a header, then its rows, with figures written in one way."""

from collections.abc import Callable, Iterator

from pages import Part

SPEED = Part(
    "Speed",
    """A time is the median that a client waits, with a warm cache, `work_mem = 1GB`, no JIT and no
    parallel workers. Sketches have the default size: a *full* one has 50,000 values, and a *small*
    one 100. postgresql-hll runs in the same server at (14, 5), which counts with as many registers
    and has no sample. A limit in brackets fails the run if it is missed.

    `make bench` measures this part and the next two. On the virtual machine used here, ratios of
    builds vary by about 5%, and those of reads by up to a fifth. Fresh memory is slow to get there,
    so a short query that needs some megabytes can take several times as long. Its processor has
    AVX-512. Others are slower, and give the same results.
    """,
)
study = SPEED.section

Rows = Iterator[list[str]]


def times(ratio: float) -> str:
    return f"{ratio:.{2 if ratio < 10 else 1 if ratio < 100 else 0}f} ×"


def duration(seconds: float) -> str:
    return f"{seconds * 1000:,.1f} ms" if seconds < 0.1 else f"{seconds * 1000:,.0f} ms"


def megabytes(size: float) -> str:
    return f"{size:,.1f} MB"


class Missed(str):
    """A cell whose figure is past its limit, which fails the run."""


def limited(cell: str, is_met: bool) -> str:
    return cell if is_met else Missed(f"{cell} **missed**")


def at_most(figure: float, limit: float, written: Callable[[float], str] = times) -> str:
    return limited(f"{written(figure)} (at most {written(limit)})", figure <= limit)


def at_least(figure: float, limit: float, written: Callable[[float], str] = times) -> str:
    return limited(f"{written(figure)} (at least {written(limit)})", figure >= limit)
