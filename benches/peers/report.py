"""Writes the measurements as Markdown."""

from collections.abc import Sequence

from harness import Comparison, Figure


def markdown(results: Sequence[Comparison | Figure]) -> str:
    comparisons = [cells(result) for result in results if isinstance(result, Comparison)]
    figures = [(result.job, result.measured) for result in results if isinstance(result, Figure)]
    heading = ("job", "peer", "peer's time", "gramfst's", "times as fast", "answers")
    tables = [table(heading, comparisons), table(("gramfst alone", "measured"), figures)]
    return "\n\n".join(filter(None, tables))


def cells(row: Comparison) -> tuple[str, ...]:
    times = duration(row.peer_seconds), duration(row.our_seconds)
    ratio = row.peer_seconds / row.our_seconds
    return row.job, row.peer, *times, f"{ratio:.{2 if ratio < 1 else 1}f}", row.answers


def table(heading: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    if not rows:
        return ""
    lines = [f"| {' | '.join(row)} |" for row in (heading, *rows)]
    return "\n".join([lines[0], "|---" * len(heading) + "|", *lines[1:]])


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.0f} ms" if seconds < 0.1 else f"{seconds:.2f} s"
