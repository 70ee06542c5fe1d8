"""What a study yields: a header, then its rows, with figures written in one way."""

from collections.abc import Iterator

Rows = Iterator[list[str]]


def times(ratio: float) -> str:
    return f"{ratio:.{2 if ratio < 10 else 1 if ratio < 100 else 0}f} ×"


def duration(seconds: float) -> str:
    return f"{seconds * 1000:,.1f} ms" if seconds < 0.1 else f"{seconds * 1000:,.0f} ms"
