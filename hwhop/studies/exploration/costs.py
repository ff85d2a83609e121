"""The area and the clocks of one design: estimated in seconds, or measured."""

import math
import re
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from hwhop.backends.rtl import run_rtl
from hwhop.fpga import fit
from hwhop.fpga.bitstream import build_bitstream
from hwhop.fpga.boards import board_named
from hwhop.problems.task import Task
from hwhop.spec.bipolar.design import BipolarDesign, BipolarJob
from hwhop.spec.design import Design
from hwhop.spec.errors import ToolError
from hwhop.spec.job import AnyJob
from hwhop.spec.kinds import design_for
from hwhop.spec.layout import ceil_div
from hwhop.spec.sparse.design import SparseDesign
from hwhop.studies.exploration.quality import at_bits

SIMULATED_RUNS = 4
_STEP_CLOCKS = 3
"""Of a flip, and of a sweep besides its flips, with all lanes."""
_FILL_OVERHEAD = 10
_SETTLING = 3
"""The usual sweeps without noise at the end of an anneal."""


def estimate_area(design: Design, board_name: str) -> dict[str, Any]:
    """`problem` says why the design does not fit, or is None."""
    board = board_named(board_name)
    if problem := fit.excess(design, board, 1.0):
        return {"problem": f"needs {problem}", "area_from": "estimate"}
    return {**asdict(fit.estimate(design, board)), "problem": None, "area_from": "estimate"}


def place_and_route(design: Design, board_name: str) -> dict[str, Any]:
    """The clock is the fastest that the board can make within the design's Fmax."""
    board = board_named(board_name)
    clock = board.clock()
    try:
        build = build_bitstream(design, {}, board, clock, board.baud(clock))
    except ToolError as error:
        # A design that was estimated to fit may be too full to place. Other faults end the search.
        if not re.search(r"nextpnr\S* failed(.*\n)+ERROR.*(place|rout|bel)", str(error), re.I):
            raise
        return {"problem": "could not be placed and routed", "area_from": "place and route"}
    assert build.usage is not None and build.fmax_mhz is not None
    usable = [clock.mhz for clock in board.clocks if clock.mhz <= build.fmax_mhz]
    return asdict(build.usage) | {
        "problem": None if usable else "is too slow for any clock of the board",
        "area_from": "place and route",
        "fmax_mhz": build.fmax_mhz,
        "clock_mhz": max(usable, default=clock.mhz),
    }


def simulate_clocks(task: Task, bits: int | None, lanes: int | None) -> dict[str, Any]:
    job = at_bits(task, bits).job
    if (size := design_for(job, lanes).batch_size) > 1:
        clocks = _shared(run_rtl(job.part(0, size), lanes=lanes)["clocks"].sum(), size, job.runs)
    else:
        clocks = run_rtl(job.part(0, SIMULATED_RUNS), lanes=lanes)["clocks"].mean()
    return {"clocks": float(clocks), "clocks_from": "simulation"}


def estimate_clocks(design: Design, job: AnyJob, work: Mapping[str, float]) -> float:
    """The clocks of a bipolar or sparse run, from the `work` that the model counted."""
    if isinstance(design, SparseDesign):
        batch = design.batch_clocks(job, work["most_sweeps"] - job.settings.sweeps)
        return _shared(batch, design.lanes, job.runs)
    assert isinstance(design, BipolarDesign)
    return _bipolar_clocks(design, job, work["sweeps"], work["flips"])


def _shared(batch_clocks: float, batch_size: int, runs: int) -> float:
    """Each run's share. The last batch takes as long as a full one."""
    return batch_clocks * ceil_div(runs, batch_size) / runs


def _bipolar_clocks(design: BipolarDesign, job: BipolarJob, sweeps: float, flips: float) -> float:
    """The clocks of a run that makes so many sweeps and flips."""
    settings = job.settings
    row = design.folds + _STEP_CLOCKS if design.folds > 1 else 0
    anneals = min(max(math.ceil(sweeps / (settings.sweeps + _SETTLING)), 1), settings.restarts)
    noisy = min(sweeps, anneals * settings.sweeps)
    # The registers are filled at an anneal's start, at each temperature, and to clear the noise.
    clearings = anneals if 0 < noisy < sweeps else 0
    fills = anneals + math.ceil(noisy / settings.hold) + clearings
    # An anneal flips from all off to its starting state, unless it can load that at once.
    on = job.network.neurons / 2 if job.starts is None else (job.starts > 0).sum() / job.runs
    on = 0 if design.loads_in_one_pass else on
    return float(
        (flips + anneals * on) * (_STEP_CLOCKS + row)
        + sweeps * _STEP_CLOCKS
        + noisy * row
        + fills * (design.slots + row + _FILL_OVERHEAD)
    )
