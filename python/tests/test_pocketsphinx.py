"""PocketSphinx's own reader is the judge of an exported FSG."""

import os
import subprocess

import pytest
from pocketsphinx import Decoder

GRAMFST = os.environ.get("GRAMFST")


@pytest.mark.skipif(GRAMFST is None, reason="GRAMFST must name the command line's binary")
def test_an_exported_fsg_accepts_the_grammars_sentences(fixtures, tmp_path):
    def run(command, *arguments):
        arguments = [GRAMFST, command, fixtures / "cafe.grxml", *arguments]
        return subprocess.run(arguments, check=True, capture_output=True, text=True).stdout

    run("export", "--format", "fsg", "-o", tmp_path / "cafe.fsg")
    decoder = Decoder(lm=None, loglevel="FATAL")
    fsg = decoder.read_fsg(str(tmp_path / "cafe.fsg"))
    sentences = (run("generate", "--cover") + run("generate", "--count", "200")).splitlines()
    assert len(sentences) > 200
    assert [text for text in sentences if not fsg.accept(text.lower())] == []
    assert not fsg.accept("a large")
    decoder.add_fsg("cafe", fsg)
    decoder.activate_search("cafe")
    assert decoder.current_search() == "cafe"
