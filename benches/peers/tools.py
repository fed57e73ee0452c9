"""Finds the programs that the comparison runs."""

import json
import shutil
import subprocess
from collections.abc import Iterable
from pathlib import Path

from harness import ROOT, Failure

PROGRAMS = {"g++": "g++", "libfst-tools": "fstcompile", "time": "time"}
HEADER_FOLDERS = ("/usr/include", "/usr/local/include")


def require(debian_packages: Iterable[str]) -> None:
    """Fails, naming all of the packages that are missing."""
    missing = " ".join(sorted({name for name in debian_packages if not is_installed(name)}))
    if missing:
        raise Failure(f"some tools are missing; on Debian: apt-get install {missing}")


def is_installed(package: str) -> bool:
    if package == "libfst-dev":
        return any(Path(folder, "fst/fstlib.h").exists() for folder in HEADER_FOLDERS)
    return shutil.which(PROGRAMS[package]) is not None


def build_gramfst() -> str:
    """Makes a release build, and gives the program's path."""
    command = ["cargo", "build", "--locked", "--release", "--bin=gramfst"]
    command.append("--message-format=json-render-diagnostics")
    built = subprocess.run(command, check=False, cwd=ROOT, stdout=subprocess.PIPE, text=True)
    if built.returncode != 0:
        raise Failure("gramfst could not be built")
    messages = map(json.loads, built.stdout.splitlines())
    return next(str(message["executable"]) for message in messages if message.get("executable"))
