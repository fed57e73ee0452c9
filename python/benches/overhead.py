"""Times one call from Python. `cargo bench --bench decode -- "one call"` times the same in Rust."""

import timeit
from collections.abc import Callable
from pathlib import Path

import gramfst

FIXTURES = Path(__file__).resolve().parents[2] / "fixtures"


def report(name: str, call: Callable[[], object], count: int) -> None:
    seconds = sorted(timeit.repeat(call, number=count, repeat=9))[4] / count
    print(f"{name}: {seconds * 1e6:.1f} microseconds")


def main() -> None:
    lamp = gramfst.Grammar.open(FIXTURES / "lamp.gram")
    cafe = gramfst.Grammar.open(FIXTURES / "cafe.grxml")
    lattice = next(gramfst.read_lattices(FIXTURES / "cafe/lattices/order-01.slf.gz"))
    report("parse", lambda: lamp.parse("lamp on"), 20_000)
    report("parse with an option", lambda: lamp.parse("lamp on", nbest=1), 20_000)
    report("decode", lambda: cafe.decode(lattice), 2_000)


if __name__ == "__main__":
    main()
