"""A short, seeded run of the fuzzer's check, which needs no atheris."""

import random

import pytest

from tests.formats import fuzz


@pytest.mark.parametrize("name", fuzz.SEEDS)
def test_damaged_files_give_a_sound_graph_or_an_input_error(name):
    rng = random.Random(name)
    pieces = [word.encode() for word in fuzz.WORDS.split()] + [
        bytes([c]) for c in b'\n\t ,;"()\xe9'
    ]
    for _ in range(150):
        data = bytearray(rng.choice(fuzz.seeds(name))[:-1])
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(data) + 1)
            data[at : at + rng.choice([0, 1, 2, 9, 999])] = rng.choice([b"", rng.choice(pieces)])
        fuzz.check(name, bytes([*data, rng.randrange(256)]))
