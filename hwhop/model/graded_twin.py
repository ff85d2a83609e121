"""The graded array's twin: the same starts, gains and steps, with real weights and a true tanh."""

from collections import deque
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from hwhop.spec.graded.network import response
from hwhop.spec.graded.quantise import RealNetwork
from hwhop.spec.graded.settings import GradedJob, result_columns, starting_potentials
from hwhop.spec.job import Progress, Results

Floats = NDArray[np.float64]

_BATCH = 128
_UNTHREADED_PRODUCTS = 1 << 18


def _product(outputs: Floats, weights: Floats) -> Floats:
    """In pieces that BLAS keeps to one thread: on a busy machine, its threads wait milliseconds."""
    rows = _UNTHREADED_PRODUCTS // weights.size
    if rows < 4:
        return outputs @ weights
    return np.concatenate(
        [outputs[at : at + rows] @ weights for at in range(0, len(outputs), rows)]
    )


def trajectory(network: RealNetwork, job: GradedJob) -> Iterator[tuple[float, Floats]]:
    """The gain, and every run's potentials, at step 0 and after each step. Runs at rest stop."""
    settings, unit = job.settings, job.network.unit
    gains, last = settings.gains(unit), settings.stages - 1
    seeds = enumerate(job.seeds().tolist())
    potentials = unit * np.array([starting_potentials(job, run, seed) for run, seed in seeds])
    gain, moving = gains[0], np.ones((job.runs, 1), bool)
    yield gain, potentials
    for step in range(1, settings.steps + 1):
        outputs = response(gain * potentials, network.states)
        gaps = _product(outputs, network.weights) + network.biases - potentials
        stage = min(step // settings.hold, last)
        gain = gains[stage]
        potentials = potentials + gaps * (moving / 2 ** settings.step_shifts[stage])
        yield gain, potentials
        if step > last * settings.hold:
            moving &= np.abs(gaps).max(axis=1, keepdims=True) > settings.tolerance * unit
            if not moving.any():
                return


def run_twin(network: RealNetwork, job: GradedJob, progress: Progress | None = None) -> Results:
    """`state` and `potentials` in the array's own units, though not rounded."""
    batches = []
    for first in range(0, job.runs, _BATCH):
        steps = trajectory(network, job.part(first, first + _BATCH))
        _, potentials = deque(steps, maxlen=1).pop()  # Only the last step is kept.
        batches.append(potentials)
        if progress:
            progress(first + len(potentials), job.runs)
    return Results(result_columns(np.concatenate(batches) / job.network.unit))


def lyapunov(network: RealNetwork, potentials: Floats, gain: float) -> Floats:
    """−½ VᵀWV − bᵀV + Σ ∫₀^V g⁻¹, for potentials on the last axis."""
    arguments = gain * potentials
    outputs = response(arguments, network.states)
    energy = -((outputs @ network.weights / 2 + network.biases) * outputs).sum(-1)
    # By parts: the integral is u g(u) − ∫ g du, which stays finite where g saturates.
    if network.states == "bipolar":
        beneath = np.logaddexp(arguments, -arguments) - np.log(2)
    else:
        beneath = np.logaddexp(0, 2 * arguments) / 2
    return np.asarray(energy + (arguments * outputs - beneath).sum(-1) / gain)
