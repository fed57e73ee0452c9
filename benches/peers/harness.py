"""Runs and times programs, and holds what was measured."""

import json
import statistics
import subprocess
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FIXTURES = ROOT / "fixtures"
# Each side gets about nine in ten of the noisy inputs right, unless something is broken.
MIN_RIGHT = 0.75


class Failure(Exception):
    """Something that stops the comparison, with a message for the user."""


@dataclass(frozen=True)
class Sizes:
    rounds: int
    huge_list: int
    large_list: int
    spoken_list: int
    texts: int
    lattices: int
    misheard: int
    matrices: int


FULL = Sizes(
    rounds=5,
    huge_list=1_000_000,
    large_list=100_000,
    spoken_list=20_000,
    texts=200_000,
    lattices=4_000,
    misheard=2_000,
    matrices=500,
)
QUICK = Sizes(
    rounds=1,
    huge_list=2_000,
    large_list=1_000,
    spoken_list=500,
    texts=200,
    lattices=20,
    misheard=100,
    matrices=40,
)


@dataclass(frozen=True)
class Comparison:
    """A job that gramfst and a peer both did. It is sound if the answers passed their check."""

    job: str
    peer: str
    our_seconds: float
    peer_seconds: float
    answers: str
    sound: bool


@dataclass(frozen=True)
class Figure:
    """A measurement of gramfst alone."""

    job: str
    measured: str
    sound: bool = True


@dataclass(frozen=True)
class Answer:
    """The best sentence for an utterance, in lower case. A no-match has no text."""

    text: str = ""
    cost: float = 0.0


@dataclass(frozen=True)
class Bench:
    """The program under test, and the folder in which every command runs."""

    program: Path
    folder: Path
    sizes: Sizes

    def run(
        self, *command: str | Path, output: str = "printed", statuses: Sequence[int] = (0,)
    ) -> int:
        with open(self.folder / output, "wb") as file:
            done = subprocess.run(
                command, check=False, cwd=self.folder, stdout=file, stderr=subprocess.PIPE
            )
        if done.returncode not in statuses:
            shown = " ".join(map(str, command))
            said = done.stderr.decode(errors="replace")
            raise Failure(f"`{shown}` ended with status {done.returncode}\n{said}")
        return done.returncode

    def pipeline(self, *stages: str) -> None:
        self.run("bash", "-o", "pipefail", "-c", " | ".join(stages))

    def gramfst(self, *arguments: str | Path, jobs: int = 1, output: str = "ours.jsonl") -> None:
        # A no-match gives status 1.
        self.run(self.program, *arguments, f"--jobs={jobs}", output=output, statuses=(0, 1))

    def write(self, name: str, lines: Iterable[str]) -> str:
        (self.folder / name).write_text("".join(f"{line}\n" for line in lines))
        return name

    def read(self, name: str) -> list[str]:
        return (self.folder / name).read_text().splitlines()

    def our_answers(self) -> list[Answer]:
        """What the last run of gramfst found."""
        found = (json.loads(line)["interpretations"] for line in self.read("ours.jsonl"))
        return [Answer(i[0]["text"].lower(), i[0]["cost"]) if i else Answer() for i in found]

    def time(self, *contenders: Callable[[], object], rounds: int = 0) -> list[float]:
        """The median wall time of each. They take turns, so a busy spell slows them all."""
        seconds: list[list[float]] = [[] for _ in contenders]
        for _ in range(rounds or self.sizes.rounds):
            for contender, times in zip(contenders, seconds, strict=True):
                start = time.perf_counter()
                contender()
                times.append(time.perf_counter() - start)
        return [statistics.median(times) for times in seconds]


def judge(said: Sequence[str], ours: Sequence[str], theirs: Sequence[str]) -> tuple[str, bool]:
    """Tells how many sentences each side got right, and whether both were working."""
    we, they = (sum(a == b for a, b in zip(said, side, strict=True)) for side in (ours, theirs))
    return f"gramfst {we:,} right, the peer {they:,}", min(we, they) >= MIN_RIGHT * len(said)
