"""The cellular array: the model beside scipy.ndimage, and the Verilog's cells per clock."""

import timing  # isort: skip

from argparse import Namespace
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from hwhop.backends.driver import Driver
from hwhop.backends.model import run_model
from hwhop.backends.rtl import VerilatedCore
from hwhop.designs.choice import choose
from hwhop.problems.cellular.problem import cellular_task
from hwhop.problems.cellular.templates import TEMPLATES, Template
from hwhop.spec.cellular.network import ONE
from hwhop.toolchain.verilog import core_verilog

SIDE, STEPS = 512, 100


def euler_steps(template: Template, image: NDArray[Any], steps: int) -> NDArray[np.float32]:
    """In float32 and in place, which is the fastest that scipy.ndimage allows."""
    correlate = partial(ndimage.correlate, mode="constant", cval=template.boundary)
    u = (2 * image - 1).astype(np.float32)
    drive = correlate(u, template.control) + np.float32(template.bias)
    x = u.copy() if template.initial == "image" else np.full_like(u, template.initial)
    y, gap = np.empty_like(u), np.empty_like(u)
    for _ in range(steps):
        correlate(np.clip(x, -1, 1, out=y), template.feedback, output=gap)
        gap += drive
        gap -= x
        gap *= template.step
        x += gap
    return x.clip(-1, 1)


def model_rows() -> timing.Rows:
    rng = np.random.default_rng(0)
    grey = rng.random((SIDE, SIDE))
    specks = grey < 0.4

    def waves(side: int) -> Template:
        """Every entry counts and no cell comes to rest, so the model can skip nothing."""
        entries = rng.integers(1, 5, (side, side)) / 16
        return Template(
            entries - entries[::-1, ::-1] + np.full((side, side), 1 / side**2), 0, 0, "image"
        )

    cases = {
        "full 3 × 3, grey": (waves(3), grey),
        "full 5 × 5, grey": (waves(5), grey),
        "denoise": (TEMPLATES["denoise"], specks),
        "hole-fill": (replace(TEMPLATES["hole-fill"], step=0.125), specks),
    }
    for name, (template, image) in cases.items():
        job = cellular_task(template, image, sweeps=STEPS).job
        ours, results = timing.timed(partial(run_model, job, threads=1))
        steps = int(results["steps"][0])
        theirs, y = timing.timed(partial(euler_steps, template, image, steps), 2, warm=False)
        gap = np.abs(results["state"][0].clip(-ONE, ONE) / ONE - y).mean()
        times = map(timing.duration, (ours, theirs))
        yield name, steps, *times, timing.ratio(theirs, ours), f"{gap:.1g}"


def hardware_rows() -> timing.Rows:
    for name in ("icebreaker", "ulx3s-85f"):
        chosen = choose(timing.ROOT / "boards" / f"{name}-cellular.toml")
        design, mhz = chosen.design, chosen.build["clock"]
        image = np.random.default_rng(0).random((design.rows, design.columns)) < 0.4
        with VerilatedCore(core_verilog(design)) as core:
            results = Driver(core).run(cellular_task(TEMPLATES["hole-fill"], image).job)
        a_step = results["clocks"][0] / (results["steps"][0] + 1)
        yield (
            f"{name}-cellular.toml",
            f"{a_step:,.0f}",
            f"{image.size / a_step:.2f}",
            f"{image.size / a_step * mhz:.0f} million at {mhz} MHz",
        )


def speed(options: Namespace) -> None:
    header = ("Template", "Steps", "hwhop", "scipy.ndimage", "Ratio", "Mean gap in y")
    timing.print_table(header, model_rows())


def clocks(options: Namespace) -> None:
    header = ("Design", "Clocks per step", "Cells per clock", "Cells per second")
    timing.print_table(header, hardware_rows())


if __name__ == "__main__":
    timing.print_tables(timing.command_line(__doc__), speed, clocks)
