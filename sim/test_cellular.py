"""Hole filling, and a grey template under each boundary, on widths that lanes do not divide."""

from dataclasses import replace

import cocotb
import numpy as np
from scipy import ndimage

from hwhop.problems.cellular.problem import cellular_task
from hwhop.problems.cellular.templates import TEMPLATES, Template
from hwhop.spec.cellular import CellularDesign
from hwhop.spec.cellular.network import BOUNDARIES
from hwhop.verification.testbench import CocotbLink, run_against_model


@cocotb.test()
async def a_hole_is_filled(dut):
    image = np.zeros((8, 9), bool)
    image[1:6, 2:8], image[2:5, 3:6] = True, False
    task = cellular_task(TEMPLATES["hole-fill"], image)
    results = await run_against_model(CocotbLink(dut), task.job)
    assert np.array_equal(results["state"][0] > 0, ndimage.binary_fill_holes(image))


@cocotb.test()
@cocotb.parametrize(boundary=BOUNDARIES)
async def grey_levels_meet_the_border(dut, boundary):
    rng = np.random.default_rng(0)
    template = Template(*rng.integers(-4, 5, (2, 3, 3)) / 8, initial="image")
    task = cellular_task(replace(template, boundary=boundary), rng.random((5, 7)), sweeps=4)
    results = await run_against_model(CocotbLink(dut), task.job)
    assert results["steps"][0] == 4


def test_cellular(simulate):
    assert simulate(CellularDesign(rows=8, columns=9, lanes=2)) == 1 + len(BOUNDARIES)
