import numpy as np
import pytest

from hwhop.problems.genes.rules import kauffman
from hwhop.spec.errors import InputError
from hwhop.spec.genes import GeneDesign, GeneNetwork, GeneSettings
from hwhop.spec.job import Job


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ([], "number of genes"),
        ([([0], [1])], "needs 2 entries"),
        ([([1], [0, 1])], "regulators must be"),
        ([([0], [0, 2])], "from 0 to 1"),
    ],
)
def test_bad_networks_are_refused(rules, message):
    with pytest.raises(InputError, match=message):
        GeneNetwork.from_rules(rules)


def test_the_first_regulator_is_the_highest_bit():
    network = GeneNetwork.from_rules([([0, 1], [0, 0, 1, 0]), ([], [1])])
    states = np.array([[0, 0], [0, 1], [1, 0], [1, 1]], np.uint8)
    assert network.following(states).tolist() == [[0, 1], [0, 1], [1, 1], [0, 1]]


def test_a_design_that_is_too_small_names_the_sizes_needed():
    job = Job(kauffman(6, 3).network, GeneSettings())
    with pytest.raises(InputError, match="genes = 6, regulators = 3, entries = 256"):
        GeneDesign(genes=5, regulators=2, entries=8).check_fit(job)
