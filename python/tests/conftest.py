from pathlib import Path

import pytest

import gramfst


@pytest.fixture(scope="session")
def fixtures():
    return Path(__file__).resolve().parents[2] / "fixtures"


@pytest.fixture(scope="session")
def cafe(fixtures):
    return gramfst.Grammar.open(fixtures / "cafe.grxml")


@pytest.fixture(scope="session")
def lattices(fixtures):
    return fixtures / "cafe" / "lattices"


@pytest.fixture(scope="session")
def said(fixtures):
    return fixtures / "cafe" / "said.tsv"
