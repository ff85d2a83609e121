"""Image processing on the cellular array: a template and an image in, an image out."""

from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hwhop.problems.answer import Solution, plural, work_done
from hwhop.problems.cellular.templates import STATE_RANGE, Template
from hwhop.problems.pictures import side_by_side
from hwhop.problems.task import Problem, Task
from hwhop.spec.bipolar.quantise import Loss
from hwhop.spec.cellular.network import (
    MAX_WEIGHT_BITS,
    ONE,
    STATE_BITS,
    STEP_BITS,
    WHOLE_BITS,
    CellularNetwork,
    CellularSettings,
    require_size,
)
from hwhop.spec.checks import require_switch
from hwhop.spec.errors import InputError, require_range
from hwhop.spec.job import AnyJob, Job, Results
from hwhop.spec.layout import signed_range

_PATIENCE = 1 << 35
"""By default, a template that may never settle gets no more cell updates than this."""


class CellularAnswer(Solution):
    python_only: ClassVar[tuple[str, ...]] = ("image",)

    steps: int
    converged: bool
    rows: int
    columns: int
    image: NDArray[np.float32]
    """The result as ink, from 0 for white to 1 for black."""


@dataclass(frozen=True)
class CellularProblem(Problem[CellularAnswer]):
    """`timed` says that the user chose the number of steps, so the run need not converge."""

    name: ClassVar[str] = "cellular"

    binary: bool = False
    timed: bool = False

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            require_switch(name, value)

    def ink(self, states: NDArray[Any]) -> NDArray[np.float32]:
        """Cells' outputs, from 0 for white to 1 for black."""
        if self.binary:
            return (states > 0).astype(np.float32)
        return np.asarray((states.clip(-ONE, ONE) + ONE) / np.float32(2 * ONE), np.float32)

    def answer(self, job: AnyJob, results: Results) -> CellularAnswer:
        if not isinstance(job.network, CellularNetwork):
            raise InputError(f"an image needs a cellular network, not a {job.network.kind} one")
        state, converged = results["state"][0], bool(results["converged"][0])
        steps = int(results["steps"][0])
        values = {
            **work_done(results),
            "steps": steps,
            "converged": converged,
            "rows": state.shape[0],
            "columns": state.shape[1],
            "state": np.where(state > 0, np.int8(1), np.int8(-1)),
        }
        pictures = [("input", job.network.image), ("output", state)]
        verdict = f"{'converged' if converged else 'stopped'} after {plural(steps, 'step')}"
        if not (converged or self.timed):
            verdict += " without converging; choose the number of steps with --sweeps"
        return CellularAnswer(
            values,
            f"{side_by_side(pictures)}\n{verdict}",
            ok=converged or self.timed,
            plot=partial(_plot, pictures=pictures),
        )


def _plot(figure: Any, pictures: list[tuple[str, NDArray[Any]]]) -> None:
    figure.set_size_inches(8, 4)
    for axes, (title, levels) in zip(figure.subplots(1, len(pictures)), pictures, strict=True):
        axes.imshow(levels, cmap="binary", vmin=-ONE, vmax=ONE)
        axes.set(title=title, xticks=[], yticks=[])


def image_levels(image: ArrayLike, binary: bool) -> NDArray[np.int16]:
    """From ink of 0 to 1 or, if any pixel is negative, from levels of −1 to 1."""
    try:
        ink = np.asarray(image, np.float32)
    except (TypeError, ValueError):
        raise InputError("an image must be rows of numbers, all of one length") from None
    require_size(ink.shape)
    if not -1 <= ink.min() <= ink.max() <= 1:
        raise InputError(
            "an image must run from 0 (or −1) for white to 1 for black; for bytes in which 255 is "
            "white, pass 1 - image / 255"
        )
    levels = ink if ink.min() < 0 else 2 * ink - 1
    if binary:
        return np.where(levels >= 0, np.int16(ONE), np.int16(-ONE))
    return np.asarray(np.rint(levels * ONE), np.int16)


def cellular_task(
    template: Template,
    image: ArrayLike,
    *,
    start: ArrayLike | None = None,
    weight_bits: int = MAX_WEIGHT_BITS,
    sweeps: int | None = None,
) -> Task[CellularAnswer]:
    """`start` is a second image, for the cells' first states. `sweeps` counts Euler steps."""
    require_range("a template's weight bits", weight_bits, WHOLE_BITS, MAX_WEIGHT_BITS)
    real = np.array([template.feedback, template.control]) * 2 ** (weight_bits - WHOLE_BITS)
    rounded = np.rint(real).clip(*signed_range(weight_bits))
    # The array's entries are always of full width, so fewer bits leave the low ones zero.
    feedback, control = rounded.astype(np.int16) << (MAX_WEIGHT_BITS - weight_bits)
    if isinstance(template.boundary, str):
        boundary, outside = template.boundary, -1.0
    else:
        boundary, outside = "fixed", template.boundary
    network = CellularNetwork(
        feedback,
        control,
        _fixed(template.bias),
        image_levels(image, template.binary),
        boundary,
        _fixed(outside),
        None if isinstance(template.initial, str) else _fixed(template.initial),
    )
    steps = _step_limit(template, network.image.shape) if sweeps is None else sweeps
    settings = CellularSettings(steps=steps, step_shift=template.step_shift)
    starts = None if start is None else image_levels(start, template.binary)[None]

    loss = Loss.between(real, rounded, weight_bits)
    notes = [str(loss)] if loss.error else []
    if template.step != 2**-template.step_shift:
        notes.append(
            f"steps are powers of two, so {template.step:g} is {2**-template.step_shift:g}"
        )
    if np.abs([template.feedback, template.control]).sum() + abs(template.bias) > STATE_RANGE:
        notes.append(f"this template can drive states to their limit of ±{STATE_RANGE}")
    problem = CellularProblem(bool(template.binary), sweeps is not None)
    return Task(Job(network, settings, starts), problem, tuple(notes))


def _fixed(level: float) -> int:
    return min(round(level * ONE), signed_range(STATE_BITS)[1])


def _step_limit(template: Template, shape: tuple[int, ...]) -> int:
    """Steps for a wave to cross the image or, if the template settles, to visit every cell."""
    cells = shape[0] * shape[1]
    distance = cells if template.settles else sum(shape)
    steps = (4 * distance + 64) << template.step_shift
    if not template.settles:
        steps = min(steps, _PATIENCE // cells)
    return min(steps, 2**STEP_BITS - 1)
