"""The points of an exploration, and the choice among them."""

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from hwhop.fpga.boards import Board
from hwhop.problems.saved import save_task
from hwhop.problems.task import Task
from hwhop.spec.bipolar.design import BipolarDesign
from hwhop.spec.design import Design
from hwhop.spec.errors import InputError
from hwhop.spec.kinds import design_for
from hwhop.spec.sparse.design import SparseDesign
from hwhop.studies.exploration import costs
from hwhop.studies.exploration.journal import Journal, Step
from hwhop.studies.exploration.quality import at_bits, measure_quality, most_useful_bits, qualities
from hwhop.toolchain.cache import digest

_USUAL_BITS = (2, 3, 4, 6, 8, 12, 16)
_USUAL_LANES = (1, 4, 16, 64, 256)
_ROUNDED = (BipolarDesign, SparseDesign)
"""These can be rounded afresh, and their clocks estimated."""


@dataclass(frozen=True, kw_only=True)
class Point:
    """One design. `problem` says why it cannot be built; what was not found out is None."""

    weight_bits: int | None
    lanes: int | None
    score: float | None
    quality: float
    problem: str | None
    area_from: str
    luts: int | None = None
    flip_flops: int | None = None
    block_rams: int | None = None
    dsps: int | None = None
    sprams: int | None = None
    fmax_mhz: float | None = None
    clock_mhz: float
    clocks: float | None = None
    clocks_from: str | None = None

    @property
    def seconds_per_run(self) -> float | None:
        return None if self.clocks is None else self.clocks / self.clock_mhz / 1e6

    def share_of(self, board: Board) -> float:
        """Of the resource that is scarcest for this design."""
        held = {name: getattr(board.capacity, name) for name in ("luts", "block_rams")}
        return float(max(getattr(self, name) / count for name, count in held.items()))


def designs(task: Task, bits: Sequence[int] | None, lanes: Sequence[int] | None) -> list[Design]:
    """Only some arrays' weights are rounded afresh, and only some arrays have lanes."""
    saved = design_for(task.job)
    if lanes and not saved.lane_choices():
        raise InputError(f"the {saved.kind} array has no lanes; leave out --lanes")
    if bits and not isinstance(saved, _ROUNDED):
        raise InputError(
            f"only a bipolar or sparse network is rounded afresh; save the {saved.kind} one at "
            "each --weight-bits, and explore each file"
        )
    variants = [saved]
    if isinstance(saved, _ROUNDED):
        if not bits:
            most = most_useful_bits(task)
            bits = [saved.weight_bits, *(width for width in _USUAL_BITS if width <= most)]
        variants = [_at_width(task, saved, width) for width in sorted(set(bits))]
    if not saved.lane_choices():
        return variants
    counts = sorted(set(lanes or _usual_lanes(saved, task.job.runs)))
    return [type(saved)(**(each.sizes | {"lanes": count})) for each in variants for count in counts]


def _at_width(task: Task, saved: Design, bits: int) -> Design:
    """Rounding changes a sparse network's edges too, since it stores no zeros."""
    resized = type(saved)(**(saved.sizes | {"weight_bits": bits}))
    return design_for(at_bits(task, bits).job) if isinstance(saved, SparseDesign) else resized


def _usual_lanes(saved: Design, runs: int) -> list[int]:
    choices = saved.lane_choices()
    if isinstance(saved, SparseDesign):  # A lane is a replica, and more than the runs are idle.
        choices = sorted({min(choice, runs) for choice in choices if choice <= _USUAL_LANES[-1]})
    usual = [max([c for c in choices if c <= most], default=min(choices)) for most in _USUAL_LANES]
    return [*usual, max(choices)]


def survey(
    task: Task,
    chosen: list[Design],
    board: Board,
    journal: Journal,
    *,
    simulate: bool,
    threads: int | None,
) -> tuple[str, dict[Design, Point]]:
    """The name of the score, and each design's point with its area estimated."""
    identity = _identity(task)
    # The saved width is always among those that quality is judged against.
    widths = list(dict.fromkeys(map(rounded_bits, [*chosen, design_for(task.job)])))
    steps: dict[Any, Step] = {
        bits: Step(f"{identity} {bits}", measure_quality, (task, bits, threads)) for bits in widths
    }
    steps |= {
        design: Step(f"{design} {board.name}", costs.estimate_area, (design, board.name))
        for design in chosen
    }
    found = journal.run(steps)
    quality = dict(zip(widths, qualities([found[bits] for bits in widths]), strict=True))
    clocks = journal.run(
        {
            design: Step(
                f"{identity} {design}",
                costs.simulate_clocks,
                (task, rounded_bits(design), design.sizes.get("lanes")),
            )
            for design in chosen
            if not found[design]["problem"] and (simulate or not isinstance(design, _ROUNDED))
        }
    )
    points = {}
    for design in chosen:
        measured = found[rounded_bits(design)]
        if isinstance(design, _ROUNDED) and design not in clocks:
            job = at_bits(task, design.weight_bits).job if design.kind == "sparse" else task.job
            count = costs.estimate_clocks(design, job, measured)
            clocks[design] = {"clocks": count, "clocks_from": "estimate"}
        points[design] = Point(
            weight_bits=design.sizes.get("weight_bits"),
            lanes=design.sizes.get("lanes"),
            score=measured["score"],
            quality=quality[rounded_bits(design)],
            clock_mhz=board.clock().mhz,
            **found[design],
            **clocks.get(design, {}),
        )
    return found[widths[0]]["measure"], points


def placed(points: dict[Design, Point], board: Board, journal: Journal) -> dict[Design, Point]:
    """Those of `points` that seem to fit, with the figures of place and route."""
    steps = {
        design: Step(f"{design} {board.name}", costs.place_and_route, (design, board.name))
        for design, point in points.items()
        if not point.problem
    }
    return {d: replace(points[d], **figures) for d, figures in journal.run(steps).items()}


def smallest(
    points: dict[Design, Point], board: Board, quality: float, seconds: float | None
) -> Design | None:
    """The design that takes the least of the board, among those that are good and fast enough."""
    enough = [
        design
        for design, point in points.items()
        if not point.problem
        and point.quality >= quality - 1e-12
        and point.score is not None
        and (seconds is None or (point.seconds_per_run or 0) <= seconds)
    ]
    return min(enough, key=lambda d: (points[d].share_of(board), points[d].luts), default=None)


def rounded_bits(design: Design) -> int | None:
    return design.weight_bits if isinstance(design, _ROUNDED) else None


def _identity(task: Task) -> str:
    with tempfile.TemporaryDirectory() as folder:
        save_task(task, path := Path(folder, "task.hwhop"))
        return digest(path.read_bytes())
