"""Runs the manual's examples, and follows its links. GRAMFST names the program.

Each page's examples run in order, in a scratch folder that has the fixtures:

- In a `console` block, each command must print what follows it. `...` stands for any text.
- An `sh` block, and a `python` block that starts with an import, must succeed.
- A block after "Save this as `NAME`" is written to that file.

Blocks that build or install are listed as not run. The other steps of `.ci/run` cover them.
"""

import os
import pty
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
BLOCK = re.compile(r"^([^\n]*)\n\n```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
BUILDS = re.compile(r"^(cargo|pip|make|cc|benches/peers/compare)\b", re.MULTILINE)
COLOUR = re.compile(r"\x1b\[[0-9;]*[A-Za-z]")


def prose(page: Path) -> str:
    return re.sub(r"(?ms)^```.*?^```$", "", page.read_text())


def anchors(page: Path) -> set[str]:
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page: Path) -> Iterator[str]:
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose(page)):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            yield f"the link to {link} leads nowhere"


def on_a_terminal(command: str, folder: Path) -> str:
    """What the command shows, since gramfst writes JSON to a pipe."""
    ours, theirs = pty.openpty()
    shown = b""
    with subprocess.Popen(["bash", "-c", command], cwd=folder, stdout=theirs, stderr=theirs):
        os.close(theirs)
        try:
            while chunk := os.read(ours, 4096):
                shown += chunk
        except OSError:
            pass  # Linux reports the end of a terminal's output as an error.
    os.close(ours)
    # A progress bar ends by returning to the start of its line.
    lines = COLOUR.sub("", shown.decode()).split("\r\n")
    return "\n".join(line.rpartition("\r")[2].rstrip() for line in lines)


def wrong_output(session: str, folder: Path) -> Iterator[str]:
    for step in re.split(r"(?m)^\$ ", session)[1:]:
        command, _, expected = step.partition("\n")
        shown = on_a_terminal(command.replace("cargo run --release --", "gramfst"), folder)
        pattern = ".*".join(map(re.escape, expected.split("...")))
        if not re.fullmatch(pattern, shown, re.DOTALL):
            yield f"`{command}` printed:\n{shown}"


def failure(command: list[str], folder: Path) -> Iterator[str]:
    done = subprocess.run(command, check=False, cwd=folder, capture_output=True, text=True)
    if done.returncode != 0:
        yield f"an example ended with status {done.returncode}:\n{done.stderr}"


def failed_examples(page: Path, folder: Path) -> Iterator[str]:
    for before, language, text in BLOCK.findall(page.read_text()):
        if saved := re.search(r"Save this as `(.+?)`", before):
            (folder / saved[1]).write_text(text)
        elif language == "console":
            yield from wrong_output(text, folder)
        elif language == "sh" and not BUILDS.search(text):
            yield from failure(["bash", "-ec", text], folder)
        elif language == "python" and text.startswith("import "):
            (folder / "example.py").write_text(text)
            yield from failure([sys.executable, "example.py"], folder)
        elif language in ("sh", "python"):
            print(f"{page.relative_to(ROOT)}: not run: {text.splitlines()[0]}")


def main() -> int:
    program = Path(os.environ.get("GRAMFST", ROOT / "target/release/gramfst")).resolve(strict=True)
    patterns = ("*.md", "docs/**/*.md", "fixtures/**/*.md", "fuzz/*.md")
    pages = sorted(page for pattern in patterns for page in ROOT.glob(pattern))
    faults = 0
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "gramfst").symlink_to(program)
        os.environ["PATH"] = scratch + os.pathsep + os.environ["PATH"]
        for page in pages:
            folder = Path(tempfile.mkdtemp(dir=scratch))
            (folder / "fixtures").symlink_to(ROOT / "fixtures")
            for fault in [*broken_links(page), *failed_examples(page, folder)]:
                print(f"error: {page.relative_to(ROOT)}: {fault}")
                faults += 1
    print(f"{len(pages)} pages, {faults} faults")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
