from itertools import pairwise

import numpy as np
import pytest

from hwhop.spec.bipolar import BipolarDesign, BipolarNetwork, BipolarSettings
from hwhop.spec.errors import InputError
from hwhop.spec.interface import Interface
from hwhop.spec.job import Job
from hwhop.spec.kinds import KINDS
from hwhop.spec.layout import Region
from hwhop.spec.protocol import decode_identity, encode_identity
from hwhop.spec.register_map import RegisterMap, Window
from tests.random_designs import SMALL_DESIGNS

SIZES_THAT_GROW = ("neurons", "edges", "entries", "rows", "columns", "genes", "cities")


@pytest.mark.parametrize("kind", KINDS)
def test_windows_are_aligned_and_apart(kind):
    register_map = RegisterMap(SMALL_DESIGNS[kind], Interface(name="registers"))
    windows = list(register_map.windows.values())
    assert all(window.base % window.span == 0 for window in windows)
    assert all(low.base + low.span <= high.base for low, high in pairwise(windows))
    assert windows[-1].base + windows[-1].span <= 1 << register_map.address_bits


def test_a_wide_word_is_parts_of_32_bits_lowest_first():
    window = Window(Region("wide", 72, 2, ""), base=8)
    data = bytes(range(1, 19))
    assert window.addresses(len(data)) == [8, 9, 10, 12, 13, 14]
    assert window.split(data)[:3] == [0x06070809, 0x02030405, 0x01]
    assert window.joined(window.split(data)) == data


@pytest.mark.parametrize(("annealer", "learning"), [(1, 0), (0, 0), (1, 1), (0, 1)])
def test_a_core_reports_its_switches_only_if_it_uses_one(annealer, learning):
    design = BipolarDesign(neurons=5, weight_bits=3, annealer=annealer, learning=learning)
    identity = encode_identity(design)
    assert decode_identity(identity) == design
    assert identity[3] == (3 if (annealer, learning) == (1, 0) else 5)


def test_a_weight_of_9_is_not_packed_into_4_bits():
    job = Job(BipolarNetwork(np.array([[0, 9], [9, 0]]), np.zeros(2, int), 8), BipolarSettings())
    with pytest.raises(InputError, match="--weight-bits 4"):
        BipolarDesign(neurons=2, weight_bits=4).encode_job(job)


@pytest.mark.parametrize("kind", KINDS)
def test_no_kind_encodes_a_job_that_does_not_fit(kind):
    small = SMALL_DESIGNS[kind]
    grown = {name: 4 * size for name, size in small.sizes.items() if name in SIZES_THAT_GROW}
    job = type(small)(**small.sizes | grown).sample_job(np.random.default_rng(0), 0)
    with pytest.raises(InputError):
        small.encode_job(job)
