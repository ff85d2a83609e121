"""The Petersen graph's largest cut, by two batches of replicas on a sparse array."""

import cocotb
import numpy as np

from hwhop.spec.job import Job
from hwhop.spec.sparse import SparseDesign, SparseNetwork, SparseSettings
from hwhop.verification.testbench import CocotbLink, run_against_model

RING = np.arange(5)
PETERSEN = np.vstack(
    [
        np.column_stack(ends)
        for ends in ((RING, (RING + 1) % 5), (RING, RING + 5), (RING + 5, (RING + 2) % 5 + 5))
    ]
)
DESIGN = SparseDesign(neurons=10, edges=15, weight_bits=1, lanes=19, taps=2)


@cocotb.test()
@cocotb.parametrize(best_only=(False, True))
async def the_largest_cut_is_found(dut, best_only):
    network = SparseNetwork(PETERSEN, np.full(15, -1), np.zeros(10, int), 1)
    settings = SparseSettings(runs=24, best_only=best_only).annealed(2, 0.3, 8)
    results = await run_against_model(CocotbLink(dut), Job(network, settings))
    state = results["state"][results["energy"].argmin()]
    assert np.count_nonzero(state[PETERSEN[:, 0]] != state[PETERSEN[:, 1]]) == 12
    assert np.count_nonzero(results["clocks"]) == 2


def test_sparse(simulate):
    assert simulate(DESIGN) == 2
