"""The accuracy of an experiment."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, Literal, TypeVar

from . import _native
from ._options import StrPath

_Counts = TypeVar("_Counts", "Tally", "Score")


def _sum(a: _Counts, b: _Counts) -> _Counts:
    return type(a)(*(getattr(a, field.name) + getattr(b, field.name) for field in fields(a)))


@dataclass(frozen=True, slots=True)
class Tally:
    """The counts for one way of choosing a sentence."""

    sentences_right: int = 0
    word_errors: int = 0

    def __add__(self, other: Tally) -> Tally:
        return _sum(self, other)


@dataclass(frozen=True, slots=True)
class Score:
    """The counts that `gramfst score` prints. Those of several parts add up with `+`."""

    utterances: int = 0
    matches: int = 0
    errors: int = 0
    references_without_value: int = 0
    reference_words: int = 0
    meanings_right: int = 0
    best_path_meanings_right: int = 0
    decoded: Tally = Tally()
    best_path: Tally = Tally()
    oracle: Tally = Tally()

    @property
    def meaning_accuracy(self) -> float:
        return self.meanings_right / max(self.utterances, 1)

    @property
    def sentence_accuracy(self) -> float:
        return self.decoded.sentences_right / max(self.utterances, 1)

    @property
    def word_error_rate(self) -> float:
        return min(self.decoded.word_errors / max(self.reference_words, 1), 1.0)

    def __add__(self, other: Score) -> Score:
        return _sum(self, other)

    def __radd__(self, other: Literal[0]) -> Score:
        """`sum` starts from zero."""
        return self if other == 0 else NotImplemented


def score_of(report_json: str) -> Score:
    def tally(counts: dict[str, Any]) -> Tally:
        return Tally(counts["sentences_right"], counts["word_errors"])

    report = json.loads(report_json)
    return Score(
        report["utterances"],
        report["matches"],
        report["errors"],
        report["references_without_value"],
        report["reference_words"],
        report["meanings_right"],
        report["best_path"]["meanings_right"],
        tally(report),
        tally(report["best_path"]),
        tally(report["oracle"]),
    )


def references_of(reference: Mapping[str, str] | StrPath) -> dict[str, str]:
    return dict(reference) if isinstance(reference, Mapping) else _native.read_references(reference)
