"""Exceptions, and the diagnostics that they carry."""

from collections.abc import Iterable
from typing import Any, Literal, NamedTuple


class Diagnostic(NamedTuple):
    """An error or a warning. `str` gives it with its source line, as the command line shows it."""

    severity: Literal["error", "warning"]
    message: str
    file: str | None
    line: int | None
    column: int | None
    help: str | None
    rendered: str

    def __str__(self) -> str:
        return self.rendered


class Error(Exception):
    """The base of all that gramfst raises."""

    def __init__(self, message: str, diagnostics: Iterable[tuple[Any, ...]] = ()) -> None:
        super().__init__(message)
        self.diagnostics = [Diagnostic(*row) for row in diagnostics]


class GrammarError(Error):
    """A source does not compile, or a compiled file is damaged."""


class OptionError(Error, ValueError):
    """An option has a wrong value, or does not fit the grammar."""


class LatticeError(Error):
    """A lattice cannot be read. `id` names its utterance."""

    def __init__(self, message: str, id: str = "") -> None:
        super().__init__(message)
        self.id = id
