from dataclasses import replace

import numpy as np
import pytest

from hwhop.backends.model import run_model
from hwhop.model.genes.census import successors
from hwhop.problems.genes.rules import kauffman
from hwhop.spec.errors import InputError
from hwhop.spec.genes import GeneDesign, GeneNetwork, GeneSettings
from hwhop.spec.genes.settings import sufficient_steps
from hwhop.spec.job import Job
from hwhop.verification.compare import first_divergence
from tests.plain import genes as plain


@pytest.mark.parametrize(("genes", "regulators", "cases"), [(1, 1, 30), (6, 4, 30), (50, 2, 3)])
def test_every_step_equals_the_plain_definition(genes, regulators, cases):
    design, rng = GeneDesign(genes=genes, regulators=regulators), np.random.default_rng(genes)
    for case in range(cases):
        job = design.sample_job(rng, case)
        design.check_fit(job)
        got = run_model(job, trace=True)
        assert first_divergence(plain.run(job), got, design.trace_fields()) is None


@pytest.mark.parametrize("seed", range(24))
def test_the_shortcut_from_every_state_gives_the_bits_of_the_walks(seed):
    genes, rng = 1 + seed // 2, np.random.default_rng(seed)
    network = kauffman(genes, min(genes, 1 + seed % 3), seed=seed).network
    settings = GeneSettings(walks=2**genes, steps=sufficient_steps(genes), entries=1 + seed % 4)
    job = Job(network, settings, rng.integers(0, 2, (1, genes)))
    assert first_divergence(run_model(job, trace=True), run_model(job)) is None


def test_successors_across_blocks():
    network = kauffman(13, 4).network
    rules = (network.regulator_starts, network.regulators, network.table_starts, network.tables)
    states = np.arange(2**13)[:, None] >> np.arange(13) & 1
    assert np.array_equal(successors(rules, 13), network.following(states) @ 2 ** np.arange(13))


def test_the_longest_cycle_is_found_within_the_sufficient_steps():
    counter = [
        (range(g + 1), [(n & 1) ^ (n >> 1 == 2**g - 1) for n in range(2 << g)]) for g in range(5)
    ]
    settings = GeneSettings(steps=sufficient_steps(5))
    job = Job(GeneNetwork.from_rules(counter), settings)
    assert run_model(job)["lengths"][0, 0] == 32
    assert run_model(replace(job, settings=replace(settings, steps=32)))["unsettled"][0] == 1


def test_more_walks_than_states_are_refused():
    with pytest.raises(InputError, match="only 8 states"):
        run_model(Job(kauffman(3, 1).network, GeneSettings(walks=9), np.zeros((1, 3), int)))
