"""Finding misheard names, beside RapidFuzz.

RapidFuzz is given the bare names in lower case, and only its search is timed. gramfst is a whole
process, which reads sentences such as "Call Anna Berg." and writes their meanings.
"""

from collections.abc import Iterator

import numpy as np
from rapidfuzz import fuzz, process

import made_up_names
import workloads
from harness import Bench, Comparison, judge


def misheard_names(bench: Bench) -> Iterator[Comparison]:
    workload = workloads.misheard(bench)
    listed = made_up_names.names(bench.sizes.spoken_list)
    found: dict[str, list[str]] = {}

    def singly() -> None:
        best = (process.extractOne(name, listed, scorer=fuzz.ratio) for name in workload.heard)
        found["singly"] = [match[0] if match else "" for match in best]

    # This is much faster, as it compares several queries in one vector instruction. It needs all
    # of them beforehand, so it cannot serve a live call.
    def together() -> None:
        scores = process.cdist(workload.heard, listed, scorer=fuzz.ratio, workers=1)
        found["together"] = [listed[index] for index in np.argmax(scores, axis=1)]

    ours, *theirs = bench.time(lambda: bench.gramfst(*workload.arguments), singly, together)
    our_names = [answer.text.removeprefix("call ") for answer in bench.our_answers()]
    rows = [
        (workload.description, "RapidFuzz, a query at a time", found["singly"]),
        ("The same", "RapidFuzz, all queries at once", found["together"]),
    ]
    for (job, peer, their_names), seconds in zip(rows, theirs, strict=True):
        yield Comparison(job, peer, ours, seconds, *judge(workload.said, our_names, their_names))
