"""Any symmetric network on the graded array: the answer is where its neurons came to rest."""

from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hwhop.problems.answer import Solution, state_text, work_done
from hwhop.problems.task import Problem, Task
from hwhop.spec.errors import InputError
from hwhop.spec.graded.network import ONE, POTENTIAL_BITS, GradedNetwork, response
from hwhop.spec.graded.quantise import DEFAULT_WEIGHT_BITS, RealNetwork, quantise
from hwhop.spec.graded.schedule import gain_range, scheduled, spectrum, steepest_slope
from hwhop.spec.graded.settings import GradedJob
from hwhop.spec.job import AnyJob, Job, Results
from hwhop.spec.layout import signed_range

DEFAULT_STEPS = 2048

# In units of the critical gain, below which the network has only one resting state.
_FIRST_GAIN, _LAST_GAIN = 1, 16
_MOST_CERTAIN = 0.99
"""Starting outputs are clipped to this, since ±1 would need infinite potentials."""


def final_outputs(job: GradedJob, results: Results) -> NDArray[np.float64]:
    """The response to each run's last potentials, at the last gain."""
    unit = job.network.unit
    return response(job.settings.gains(unit)[-1] * unit * results["potentials"], job.network.states)


class GradedAnswer(Solution):
    energy: float
    outputs: NDArray[np.float64]
    potentials: NDArray[np.float64]
    runs: int
    steps: int
    converged: bool
    twin: dict[str, Any]
    """Only if asked for: what the same runs give in floating point."""


@dataclass(frozen=True)
class GradedProblem(Problem[GradedAnswer]):
    """Picks the run whose state, with each neuron at its nearer extreme, has the least energy."""

    name: ClassVar[str] = "graded"

    def answer(self, job: AnyJob, results: Results) -> GradedAnswer:
        network = job.network
        if not isinstance(network, GradedNetwork):
            raise InputError(f"a graded answer needs a graded network, not a {network.kind} one")
        corners = np.where(results["state"] > 0, 1.0, -1.0 if network.states == "bipolar" else 0.0)
        fields = corners @ network.weights / 2 + network.biases / ONE
        energies = -network.scale * (fields * corners).sum(axis=1)
        run = int(energies.argmin())
        outputs = final_outputs(job, results)[run]
        values: dict[str, Any] = {
            "state": results["state"][run],
            "energy": float(energies[run]) + 0.0,  # Turns −0.0 into 0.0.
            "outputs": outputs,
            "potentials": results["potentials"][run] * network.unit,
            "runs": len(results),
            **work_done(results),
        }
        text = f"{state_text(values['state'])}\nenergy {values['energy']:g}"
        if "converged" in results:
            values["converged"] = bool(results["converged"][run])
            if not values["converged"]:
                text += "; not yet at rest, so allow more --sweeps"
        return GradedAnswer(values, text, plot=partial(_plot_outputs, outputs=outputs))


def _plot_outputs(figure: Any, outputs: NDArray[np.float64]) -> None:
    figure.set_size_inches(7, 3)
    figure.add_subplot(xlabel="neuron", ylabel="output").stairs(outputs, fill=True)


def graded_task(
    real: RealNetwork,
    starts: ArrayLike | None = None,
    *,
    gain: float | tuple[float, float] | None = None,
    seed: int = 0,
    weight_bits: int = DEFAULT_WEIGHT_BITS,
    runs: int | None = None,
    sweeps: int = DEFAULT_STEPS,
) -> Task[GradedAnswer]:
    """`starts` are rows of outputs. A low gain would erase them, so with them it starts high."""
    network, loss = quantise(real, weight_bits)
    if gain is None:
        strength = spectrum(network)[1]
        strength = strength if strength > 0 else network.scale * max(network.reach / ONE, 1)
        critical = 1 / (strength * steepest_slope(network))
        first = _FIRST_GAIN if starts is None else _LAST_GAIN
        gain = (critical * first, critical * _LAST_GAIN)
    gains = gain_range(gain)
    potentials = None if starts is None else _potentials(network, starts, gains[0])
    if runs is None:
        runs = 1 if potentials is None else len(potentials)
    settings = scheduled(network, gains, sweeps, seed=seed, runs=runs)
    return Task(Job(network, settings, potentials), GradedProblem(), (str(loss),))


def _potentials(network: GradedNetwork, outputs: ArrayLike, gain: float) -> NDArray[np.int64]:
    lowest = -1 if network.states == "bipolar" else 0
    try:
        levels = np.atleast_2d(np.asarray(outputs, np.float64))
    except (TypeError, ValueError):
        raise InputError("starting outputs must be rows of numbers, all of one length") from None
    if not ((levels >= lowest) & (levels <= 1)).all():
        raise InputError(f"starting outputs of {network.states} neurons are from {lowest} to 1")
    bipolar = (levels if lowest else 2 * levels - 1).clip(-_MOST_CERTAIN, _MOST_CERTAIN)
    potentials = np.rint(np.arctanh(bipolar) / gain / network.unit)
    return np.asarray(potentials.clip(*signed_range(POTENTIAL_BITS)), np.int64)
