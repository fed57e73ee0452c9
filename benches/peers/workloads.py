"""Writes the inputs, each once and from a fixed seed, and says how gramfst is run on them."""

import gzip
import itertools
import random
from dataclasses import dataclass
from functools import cache

import numpy as np
from rapidfuzz.distance import Levenshtein

import made_up_names
import mishearing
import posteriors
from harness import FIXTURES, Bench

# The peers always answer, so gramfst must too. It still works out each confidence.
NEVER_REFUSE = "--min-confidence=0"


@dataclass(frozen=True)
class Workload:
    description: str
    command: str
    grammar: str
    inputs: tuple[str, ...]

    @property
    def arguments(self) -> tuple[str, ...]:
        return self.command, self.grammar, *self.inputs


@dataclass(frozen=True)
class Misheard(Workload):
    said: list[str]
    heard: list[str]


@dataclass(frozen=True)
class Matrices(Workload):
    said: list[str]
    matrices: list[posteriors.Matrix]


@cache
def directory_source(bench: Bench, count: int) -> str:
    """A grammar of "call" and a name, whose value is that name's number."""
    entries = (f"{name} {{{number}}}" for number, name in enumerate(made_up_names.names(count)))
    header = [
        "#ABNF 1.0;",
        "language en-US;",
        "tag-format <semantics/1.0-literals>;",
        "root $call;",
    ]
    rules = ["$call = call $name;", "$name = " + "\n| ".join(entries) + ";"]
    return bench.write(f"names-{count}.gram", header + rules)


@cache
def directory(bench: Bench, count: int) -> str:
    bench.gramfst("compile", directory_source(bench, count), "-o", f"names-{count}.gfst")
    return f"names-{count}.gfst"


@cache
def cafe(bench: Bench) -> str:
    bench.gramfst("compile", FIXTURES / "cafe.grxml", "-o", "cafe.gfst")
    return "cafe.gfst"


@cache
def texts(bench: Bench) -> Workload:
    """Calls to listed names. One in twenty has its words reversed, and so matches nothing."""
    count, listed = bench.sizes.texts, bench.sizes.large_list
    asked = random.Random(1).choices(made_up_names.names(listed), k=count)
    asked[::20] = [" ".join(reversed(name.split())) for name in asked[::20]]
    file = bench.write("texts.txt", (f"call {name}" for name in asked))
    description = f"{count:,} texts against {listed:,} names"
    return Workload(description, "parse", directory(bench, listed), ("--input", file))


@cache
def lattices(bench: Bench) -> Workload:
    """Copies of the fixtures' real lattices, unzipped."""
    files = sorted((FIXTURES / "cafe/lattices").iterdir())
    contents = itertools.cycle([gzip.decompress(file.read_bytes()) for file in files])
    folder = bench.folder / f"lattices-{bench.sizes.lattices}"
    folder.mkdir(exist_ok=True)
    for number in range(bench.sizes.lattices):
        (folder / f"{number:05}.slf").write_bytes(next(contents))
    description = f"{bench.sizes.lattices:,} lattices of cafe orders"
    return Workload(description, "decode", cafe(bench), (folder.name,))


@cache
def misheard(bench: Bench) -> Misheard:
    count, listed = bench.sizes.misheard, bench.sizes.spoken_list
    chance = random.Random(2)
    said = chance.choices(made_up_names.names(listed), k=count)
    heard = [mishearing.mishear(chance, name) for name in said]
    file = bench.write("misheard.txt", (f"Call {name.title()}." for name in heard))
    description = f"{count:,} misheard names ({letters_wrong(said, heard)}) among {listed:,}"
    inputs = ("--input", file, "--fuzzy", NEVER_REFUSE)
    return Misheard(description, "parse", directory(bench, listed), inputs, said, heard)


@cache
def order_matrices(bench: Bench) -> Matrices:
    rows = (FIXTURES / "cafe/said.tsv").read_text().lower().splitlines()
    said = random.Random(3).choices([row.split("\t")[1] for row in rows], k=bench.sizes.matrices)
    return matrices(bench, cafe(bench), said, "cafe orders ({})")


@cache
def name_matrices(bench: Bench) -> Matrices:
    listed = bench.sizes.spoken_list
    asked = random.Random(4).choices(made_up_names.names(listed), k=bench.sizes.matrices)
    said = [f"call {name}" for name in asked]
    return matrices(bench, directory(bench, listed), said, f"names ({{}}) among {listed:,}")


def matrices(bench: Bench, grammar: str, said: list[str], subject: str) -> Matrices:
    chance = np.random.default_rng(5)
    scores = [posteriors.matrix(chance, sentence) for sentence in said]
    np.savez(bench.folder / f"{grammar}.npz", *scores)
    tokens = bench.write("tokens.txt", posteriors.TOKENS)
    errors = letters_wrong(said, [posteriors.greedy(matrix) for matrix in scores])
    description = f"{len(said):,} CTC matrices of {subject.format(errors)}"
    inputs = (f"{grammar}.npz", "--tokens", tokens, NEVER_REFUSE)
    return Matrices(description, "decode", grammar, inputs, said, scores)


def letters_wrong(said: list[str], heard: list[str]) -> str:
    edits = sum(Levenshtein.distance(a, b) for a, b in zip(said, heard, strict=True))
    return f"{edits / sum(map(len, said)):.0%} of letters wrong"
