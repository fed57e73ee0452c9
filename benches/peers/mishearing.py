"""Spoils a name in the ways of a recogniser that has never seen it."""

import random
import re

# Each is a pattern, and what may be written in its place.
RESPELLINGS = [
    ("ck|c(?!h)", "k"),
    ("(?<!c)k", "c"),
    ("f", "ph"),
    ("ee", "ea ie i"),
    ("oo", "u ew"),
    ("ai", "ay ei a"),
    ("ou", "ow"),
    (r"e?y\b", "ie ee i"),
    (r"[oae]n\b", "en in on an"),
    ("er", "ur ar or"),
    ("ll", "l"),
    (r"(?<=[aeiou])([lmnrst])(?=[aeiou])", r"\1\1"),
]
NEAR_SOUNDS = [
    ("b", "p v d"),
    ("p", "b t"),
    ("d", "t b"),
    ("t(?!h)", "d k"),
    ("g", "k d"),
    ("m", "n"),
    ("n", "m ng"),
    ("v", "b f"),
    ("th", "f t"),
    ("s(?!h)", "z sh"),
    ("sh|j", "ch"),
    ("l", "r w"),
    ("[aeiou]+", "a e i o u"),
]
# These follow no likeness of sound: a letter is lost, added or replaced by any other.
SLIPS = [
    (r"\B[^aeiou ]", ""),
    (r"(?<=\w)\b", "s d n"),
    ("[^aeiou ]", "b d f g h k l m n p r s t v w"),
]


def mishear(chance: random.Random, name: str) -> str:
    """Makes up to six changes, three on average, and may move a boundary between words."""
    for _ in range(chance.choice((0, 1, 2, 2, 3, 3, 4, 4, 5, 6))):
        [rules] = chance.choices((RESPELLINGS, NEAR_SOUNDS, SLIPS), weights=(2, 2, 1))
        options = [(at, new) for old, new in rules for at in re.finditer(old, name)]
        if options:
            at, new = chance.choice(options)
            name = name[: at.start()] + at.expand(chance.choice(new.split(" "))) + name[at.end() :]
    boundary = chance.random()
    syllables = [at.start() for at in re.finditer(r"(?<=\w\w)[^aeiou ][aeiou]\w", name)]
    if boundary < 0.2 and syllables:
        cut = chance.choice(syllables)
        return f"{name[:cut]} {name[cut:]}"
    return name.replace(" ", "", 1) if boundary > 0.95 else name
