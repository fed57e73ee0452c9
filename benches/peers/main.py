"""Measures gramfst beside its peers, and prints Markdown tables.

GRAMFST names the program to measure. Without it, a release build is made. The status is 1 if
the answers fail their check, and never depends on a time.
"""

import argparse
import os
import sys
import tempfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

import against_kaldi
import against_openfst
import against_rapidfuzz
import alone
import report
import tools
from harness import FULL, QUICK, Bench, Comparison, Failure, Figure


@dataclass(frozen=True)
class Row:
    measure: Callable[[Bench], Iterable[Comparison | Figure]]
    debian_packages: tuple[str, ...] = ()


OPENFST_DECODER = ("g++", "libfst-dev", "libfst-tools")
ROWS = {
    "compile": Row(against_openfst.compile_names, ("libfst-tools",)),
    "load": Row(alone.load),
    "text": Row(against_openfst.text, OPENFST_DECODER),
    "lattices": Row(against_openfst.lattices, OPENFST_DECODER),
    "fuzzy": Row(against_rapidfuzz.misheard_names),
    "ctc-orders": Row(against_kaldi.orders),
    "ctc-names": Row(against_kaldi.names),
    "threads": Row(alone.threads),
    "memory": Row(alone.memory, ("time",)),
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="benches/peers/compare", description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"{', '.join(ROWS)} (default: all)")
    parser.add_argument("--quick", action="store_true", help="use tiny inputs, to see that it runs")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="leave inputs and outputs in DIR")
    arguments = parser.parse_args()
    for name in arguments.rows:
        if name not in ROWS:
            parser.error(f"there is no row `{name}`; the rows are {', '.join(ROWS)}")
    chosen = [name for name in ROWS if name in arguments.rows or not arguments.rows]

    results: list[Comparison | Figure] = []
    try:
        tools.require(package for name in chosen for package in ROWS[name].debian_packages)
        program = Path(os.environ.get("GRAMFST") or tools.build_gramfst()).resolve()
        with tempfile.TemporaryDirectory(prefix="gramfst-peers-") as scratch:
            folder = (arguments.keep or Path(scratch)).resolve()
            folder.mkdir(parents=True, exist_ok=True)
            bench = Bench(program, folder, QUICK if arguments.quick else FULL)
            for name in chosen:
                print(f"measuring {name}", file=sys.stderr)
                results.extend(ROWS[name].measure(bench))
    except (Failure, OSError) as failure:
        print(f"error: {failure}", file=sys.stderr)
        return 2

    print(report.markdown(results))
    faulty = [result for result in results if not result.sound]
    for result in faulty:
        print(f"error: the answers fail their check: {result.job}", file=sys.stderr)
    return 1 if faulty else 0


if __name__ == "__main__":
    sys.exit(main())
