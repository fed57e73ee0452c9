"""Compiling, and decoding text and lattices, beside OpenFst. Both sides are whole processes."""

import math
import sys
from collections.abc import Iterator
from pathlib import Path

import made_up_names
import workloads
from harness import Answer, Bench, Comparison

# OpenFst rounds weights to this as it determinises. Its default is too coarse to compare costs by.
DELTA = "--delta=1e-6"
OPTIMISE = (f"fstdeterminize {DELTA}", f"fstminimize {DELTA}")


def compile_names(bench: Bench) -> Iterator[Comparison]:
    count = bench.sizes.large_list
    source = workloads.directory_source(bench, count)
    write_name_paths(bench, made_up_names.names(count))
    read = "fstcompile --acceptor --isymbols=words.txt paths.txt"
    ours, theirs = bench.time(
        lambda: bench.gramfst("compile", source, "-o", "ours.gfst"),
        lambda: bench.pipeline(read, *OPTIMISE, "cat > theirs.fst"),
    )
    bench.gramfst("export", "ours.gfst", "--acceptor", "--words", "words.txt", "-o", "flat.fst")
    bench.pipeline("cat flat.fst", *OPTIMISE, "cat > ours.fst")
    same = (
        bench.run("fstequivalent", "--delta=0.01", "ours.fst", "theirs.fst", statuses=(0, 2)) == 0
    )
    answers = "equivalent machines" if same else "different machines"
    yield Comparison(f"Compile {count:,} names", "OpenFst's tools", ours, theirs, answers, same)


def write_name_paths(bench: Bench, names: list[str]) -> None:
    """Writes the directory as an acceptor with a path for each name, and no epsilons or tags."""
    start, called, final = 0, 1, 2
    arcs = [f"{start} {called} call {math.log(len(names))}"]
    states = final + 1
    for name in names:
        words = name.split()
        path = [called, *range(states, states + len(words) - 1), final]
        states += len(words) - 1
        arcs += [f"{path[i]} {path[i + 1]} {word}" for i, word in enumerate(words)]
    bench.write("paths.txt", [*arcs, str(final)])
    vocabulary = dict.fromkeys(["<eps>", "call", *" ".join(names).split()])
    bench.write("words.txt", (f"{word} {label}" for label, word in enumerate(vocabulary)))


def text(bench: Bench) -> Iterator[Comparison]:
    yield decode(bench, workloads.texts(bench), "text")


def lattices(bench: Bench) -> Iterator[Comparison]:
    yield decode(bench, workloads.lattices(bench), "slf")


def decode(bench: Bench, workload: workloads.Workload, kind: str) -> Comparison:
    # The peer's graph starts from gramfst's export, so both sides have the same weights.
    bench.gramfst("export", workload.grammar, "--acceptor", "-o", "flat.fst")
    bench.pipeline("cat flat.fst", *OPTIMISE, "fstarcsort", "fstconvert --fst_type=const > G.fst")
    peer = (decoder(bench), "G.fst", kind, workload.inputs[-1])
    ours, theirs = bench.time(
        lambda: bench.gramfst(*workload.arguments),
        lambda: bench.run(*peer, output="theirs.tsv"),
    )
    rows = (line.split("\t") for line in bench.read("theirs.tsv"))
    their_answers = [Answer(words, float(cost)) for words, cost in rows]
    differ = sum(a.text != b.text for a, b in zip(bench.our_answers(), their_answers, strict=True))
    # A reading, such as "coffees" for "coffee's", can give the same words a cheaper path.
    bench.gramfst(*workload.arguments, "--as-written")
    costs = zip(bench.our_answers(), their_answers, strict=True)
    differ = differ or sum(abs(a.cost - b.cost) > 0.01 for a, b in costs)
    answers = f"{differ:,} differ" if differ else "the same"
    sound = differ == 0 and any(answer.text for answer in their_answers)
    return Comparison(workload.description, "OpenFst's library", ours, theirs, answers, sound)


def decoder(bench: Bench) -> Path:
    """OpenFst's templates are slow to compile, so the program is kept with the Python peers."""
    source = Path(__file__).with_name("openfst_decoder.cc")
    program = Path(sys.prefix, "bin/openfst_decoder")
    if not program.exists() or program.stat().st_mtime < source.stat().st_mtime:
        bench.run("g++", "-std=c++17", "-O2", "-DNDEBUG", source, "-o", program, "-lfst", "-ldl")
    return program
