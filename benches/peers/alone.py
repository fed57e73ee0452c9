"""What no peer does: loading, beside a checksum; a second thread; and the compiler's memory."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import made_up_names
import workloads
from harness import Bench, Comparison, Figure


def load(bench: Bench) -> Iterator[Comparison]:
    """Loading checks every byte of the file, so one pass of a checksum is the yardstick."""
    count = bench.sizes.huge_list
    grammar = workloads.directory(bench, count)
    sentence = f"call {made_up_names.names(count)[-1]}"
    ours, theirs = bench.time(
        lambda: bench.gramfst("parse", grammar, sentence),
        lambda: bench.run("cksum", grammar),
        rounds=5 * bench.sizes.rounds,
    )
    right = [answer.text for answer in bench.our_answers()] == [sentence]
    job = f"Load {count:,} names, and answer once"
    yield Comparison(
        job, "`cksum` of that file", ours, theirs, "right" if right else "wrong", right
    )


def side_by_side(bench: Bench, workload: workloads.Workload) -> None:
    """Two processes share nothing, so they show what the computer's second core can give."""
    run = partial(bench.gramfst, *workload.arguments)
    with ThreadPoolExecutor(2) as pool:
        for process in [pool.submit(run, output=f"process-{number}.jsonl") for number in (1, 2)]:
            process.result()


def threads(bench: Bench) -> Iterator[Figure]:
    for kind, workload in [
        ("the texts", workloads.texts(bench)),
        ("the lattices", workloads.lattices(bench)),
        ("the misheard names", workloads.misheard(bench)),
        ("the matrices of orders", workloads.order_matrices(bench)),
        ("the matrices of names", workloads.name_matrices(bench)),
    ]:
        run = partial(bench.gramfst, *workload.arguments)
        one, two, pair = bench.time(
            *(partial(run, jobs=n, output=f"jobs-{n}.jsonl") for n in (1, 2)),
            partial(side_by_side, bench, workload),
            rounds=2 * bench.sizes.rounds - 1,
        )
        measured = f"{one / two:.2f} times as fast as one; two processes, {2 * one / pair:.2f}"
        same = bench.read("jobs-1.jsonl") == bench.read("jobs-2.jsonl")
        yield Figure(f"Two threads, on {kind}", measured, same)


def memory(bench: Bench) -> Iterator[Figure]:
    count = bench.sizes.huge_list
    source = workloads.directory_source(bench, count)
    # A direct child would inherit this process's peak, so the small `time` stands between.
    measure = ("time", "--format=%M", "--output=peak.txt")
    bench.run(*measure, bench.program, "compile", source, "-o", "measured.gfst")
    peak = int(bench.read("peak.txt")[0]) * 1024
    size = (bench.folder / "measured.gfst").stat().st_size
    measured = (
        f"{peak / 1e6:.0f} MB of memory at the peak, and a file of {size / count:.0f} bytes a name"
    )
    yield Figure(f"Compile {count:,} names", measured)
