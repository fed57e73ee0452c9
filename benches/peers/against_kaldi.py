"""Decoding CTC matrices, beside Kaldi's FasterDecoder. Each side has its default beam, of 16.

Only Kaldi's search is timed: its graph is built and its matrices are in memory beforehand. gramfst
is a whole process, which also reads the matrices, runs the tags and works out confidences.
"""

import itertools
from collections.abc import Iterator

import kaldifst
from kaldi_decoder import DecodableCtc, FasterDecoder, FasterDecoderOptions

import workloads
from harness import Bench, Comparison, judge
from posteriors import BLANK, SEPARATOR, TOKENS

EPSILON = 0
# DecodableCtc reads column n for label n + 1, since label 0 is epsilon.
LABELS = {token: column + 1 for column, token in enumerate(TOKENS)}


def orders(bench: Bench) -> Iterator[Comparison]:
    yield decode(bench, workloads.order_matrices(bench))


def names(bench: Bench) -> Iterator[Comparison]:
    yield decode(bench, workloads.name_matrices(bench))


def decode(bench: Bench, workload: workloads.Matrices) -> Comparison:
    graph = kaldifst.compose(ctc_topology(), spelled_grammar(bench, workload.grammar))
    frozen = kaldifst.StdConstFst(graph)
    decoder = FasterDecoder(frozen, FasterDecoderOptions())
    paths: list[kaldifst.Lattice] = []

    def search() -> None:
        paths.clear()
        for matrix in workload.matrices:
            decoder.decode(DecodableCtc(matrix))
            paths.append(decoder.get_best_path()[1])

    ours, theirs = bench.time(lambda: bench.gramfst(*workload.arguments), search)
    # A separator may be missing from a right path, so sentences are compared by their letters.
    said = [sentence.replace(" ", "") for sentence in workload.said]
    our_letters = [answer.text.replace(" ", "") for answer in bench.our_answers()]
    verdict = judge(said, our_letters, [letters(path) for path in paths])
    return Comparison(workload.description, "Kaldi's FasterDecoder", ours, theirs, *verdict)


def letters(path: kaldifst.Lattice) -> str:
    _, _, labels, _ = kaldifst.get_linear_symbol_sequence(path)
    return "".join(TOKENS[label - 1] for label in labels).replace(SEPARATOR, "")


def ctc_topology() -> kaldifst.StdVectorFst:
    """Drops the repeats and blanks from a path of frames. A state is the last frame's token."""
    lines = []
    for last, column in itertools.product(range(len(TOKENS)), repeat=2):
        output = EPSILON if column in (last, BLANK) else column + 1
        lines.append(f"{last} {column} {column + 1} {output}")
    lines += map(str, range(len(TOKENS)))
    topology = kaldifst.compile("\n".join(lines))
    kaldifst.arcsort(topology, "olabel")
    return topology


def spelled_grammar(bench: Bench, grammar: str) -> kaldifst.StdVectorFst:
    """The minimal acceptor of the grammar's letters, with its weights pushed to the start.

    It has no word labels, which would make it larger. As in gramfst, a word needs no separator.
    """
    bench.gramfst("export", grammar, "--acceptor", "--format", "openfst-text", "-o", "flat.txt")
    rows = [line.split() for line in bench.read("flat.txt")]
    new_states = itertools.count(1 + max(int(row[0]) for row in rows))
    lines = []
    for row in rows:
        if len(row) <= 2:
            lines.append(" ".join(row))
            continue
        state, target, word, _, *weight = row
        for letter in word:
            following = str(next(new_states))
            lines.append(" ".join([state, following, str(LABELS[letter]), *weight]))
            state, weight = following, []
        lines += [f"{state} {target} {label}" for label in (EPSILON, LABELS[SEPARATOR])]
    spelled = kaldifst.compile("\n".join(lines), acceptor=True)
    kaldifst.rmepsilon(spelled)
    minimal = kaldifst.determinize(spelled)
    kaldifst.minimize(minimal)
    kaldifst.arcsort(minimal, "ilabel")
    return minimal
