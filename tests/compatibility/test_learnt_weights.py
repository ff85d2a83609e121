"""The weights that each named rule gives. Add to these records; never rewrite them."""

import zlib

import numpy as np
import pytest

import hwhop

CHECKSUMS = {
    ("hebb", 3): 728532638,
    ("hebb", 8): 2155534487,
    ("storkey", 3): 259210664,
    ("storkey", 8): 3374613891,
    ("palimpsest", 3): 954672251,
    ("palimpsest", 8): 496549302,
    ("projection", 3): 504303473,
    ("projection", 8): 3123231944,
    ("perceptron", 3): 2517379667,
    ("perceptron", 8): 1633874862,
    ("trained", 3): 345219810,
    ("trained", 8): 2151928164,
}


@pytest.mark.parametrize(("rule", "bits"), CHECKSUMS)
def test_a_named_rule_keeps_its_bits(rule, bits, examples, tmp_path):
    hwhop.recall(examples / "letters", rule=rule, weight_bits=bits, save=tmp_path / "m.hwhop")
    network = hwhop.load(tmp_path / "m.hwhop").job.network
    numbers = np.append(network.weights, network.biases).astype("<i8")
    assert zlib.crc32(numbers.tobytes()) == CHECKSUMS[rule, bits]
