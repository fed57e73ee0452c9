"""Makes up what a CTC model of letters might give for a sentence in noise.

As from a real model, the blank wins most frames by far, and a letter is a peak of a frame or two.
Letters that sound alike rise with it. Noise can lift one of them above it, sink the peak below the
blank, or raise a peak where nothing was said.
"""

import string

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.float32]

SEPARATOR = "|"
TOKENS = ["<blank>", SEPARATOR, *string.ascii_lowercase]
BLANK = 0
ALIKE = ["aeiouy", "bpv", "dt", "ckgq", "mn", "fvh", "szcx", "lrw", "jg"]
# How far the logit of a clear frame's best token stands above the crowd's.
PEAK = 12.0


def matrix(chance: np.random.Generator, sentence: str) -> Matrix:
    """Log-probabilities, at 50 frames and about 14 letters a second, with silence at both ends."""
    noise = chance.uniform(0.4, 1.4)
    frames = [silence(chance, noise) for _ in range(chance.integers(10, 30))]
    previous = ""
    for letter in sentence.replace(" ", SEPARATOR):
        gap = max(chance.poisson(2.2), int(letter == previous))
        frames += [silence(chance, noise) for _ in range(gap)]
        heard = peak(chance, letter, noise)
        frames += [heard] * (2 if chance.random() < 0.3 else 1)
        previous = letter
    frames += [silence(chance, noise) for _ in range(chance.integers(10, 30))]

    logits = np.array(frames)
    # A peak leaks into the frames beside it.
    sharp = logits.copy()
    logits[1:] = np.maximum(logits[1:], 0.45 * sharp[:-1])
    logits[:-1] = np.maximum(logits[:-1], 0.45 * sharp[1:])
    logits += chance.normal(0, 1, logits.shape)
    return np.asarray(logits - np.logaddexp.reduce(logits, axis=1, keepdims=True), np.float32)


def silence(chance: np.random.Generator, noise: float) -> NDArray[np.float64]:
    logits = np.zeros(len(TOKENS))
    logits[BLANK] = PEAK - chance.exponential(noise)
    if chance.random() < 0.06 * noise:
        logits[chance.integers(1, len(TOKENS))] = chance.normal(PEAK - 4, 2)
    return logits


def peak(chance: np.random.Generator, letter: str, noise: float) -> NDArray[np.float64]:
    logits = np.zeros(len(TOKENS))
    # The more doubtful the letter, the lower its own peak and the higher all the others.
    doubt = min(chance.exponential(2.6 * noise), PEAK - 2)
    for rival in sorted({other for group in ALIKE if letter in group for other in group}):
        logits[TOKENS.index(rival)] = chance.normal(3 + doubt / 2, 1.5)
    logits[chance.integers(1, len(TOKENS))] = chance.normal(2 + doubt / 2, 1.5)
    logits[BLANK] = chance.normal(4 + doubt / 2, 1.5)
    logits[TOKENS.index(letter)] = PEAK - doubt
    return logits


def greedy(scores: Matrix) -> str:
    """What the model would write without a grammar."""
    best = scores.argmax(axis=1)
    runs = best[np.diff(best, prepend=BLANK) != 0]
    return "".join(TOKENS[token] for token in runs if token != BLANK).replace(SEPARATOR, " ")
