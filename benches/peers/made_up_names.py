"""Makes up people's names that an English speaker could pronounce."""

import itertools
import random
from functools import cache

# A spelling that is listed twice is twice as likely.
ONSETS = "b b br c ch cl d d dr f fr g gr h h j k l l m m m n p r r s s sh st t t th v w".split()
VOWELS = "a a a a e e e i i i o o o u ee oo ai ou".split()
CODAS = ["", "", "", "", "", "", *"l ll m n n nd r r rt s ck".split()]
GIVEN_ENDINGS = "na ra la ny ly sa da ric vin ron lan den bert mon dy".split()
FAMILY_ENDINGS = "son son ton ley man berg ford well ner ter ski lez by wood field ham ni".split()


@cache
def names(count: int) -> list[str]:
    """Distinct names of two or three words, the same on every run.

    As in a real directory, a few given and family names are common and most are rare.
    """
    chance = random.Random(count)
    given = draw(chance, words(chance, min(count, 4_000), GIVEN_ENDINGS), 3 * count)
    family = draw(chance, words(chance, min(count, 80_000), FAMILY_ENDINGS), 3 * count)
    found: dict[str, None] = {}
    for first, last in zip(given, family, strict=True):
        middle = f" {chance.choice(given)}" if chance.random() < 0.15 else ""
        found[f"{first}{middle} {last}"] = None
        if len(found) == count:
            return list(found)
    raise AssertionError("too many of the names were drawn twice")


def words(chance: random.Random, count: int, endings: list[str]) -> list[str]:
    found: dict[str, None] = {}
    while len(found) < count:
        parts = [ONSETS, VOWELS] * chance.choice((1, 1, 2)) + [CODAS, endings]
        found["".join(map(chance.choice, parts))] = None
    return list(found)


def draw(chance: random.Random, pool: list[str], count: int) -> list[str]:
    """Draws by Zipf's law, with a flattened head."""
    totals = list(itertools.accumulate(1 / (rank + 50) for rank in range(len(pool))))
    return chance.choices(pool, cum_weights=totals, k=count)
