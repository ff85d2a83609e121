"""A gene network in its piecewise-linear Glass form: dx/dt = −γ x + B(X), with X = 1 at x ≥ θ."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hwhop.problems.answer import state_text, work_done
from hwhop.problems.genes.glass_motion import drifting, final_cycle, trembling
from hwhop.problems.genes.problem import GenesAnswer
from hwhop.problems.genes.rules import GeneRules, require_names, state_lines
from hwhop.problems.task import Problem, Task
from hwhop.spec.errors import InputError
from hwhop.spec.genes.network import FULL_LEVEL, LEVEL_BITS
from hwhop.spec.genes.settings import GeneJob, GeneSettings, starting_levels
from hwhop.spec.job import Job, Results

Reals = NDArray[np.float64]

_ONE = 1 << LEVEL_BITS
_STEPS_PER_DECAY = 512
_DEFAULT_STEPS = 1 << 20
_PLOTTED_GENES = 10
_PLOTTED_SWITCHES = 64


@dataclass(frozen=True)
class GlassProblem(Problem[GenesAnswer]):
    name: ClassVar[str] = "glass"

    names: tuple[str, ...]
    time_step: float

    def __post_init__(self) -> None:
        _positive("the time step", self.time_step, 1)

    def answer(self, job: GeneJob, results: Results) -> GenesAnswer:
        require_names(self.names, job)
        found = int(results["found"][0])
        states, steps = results["states"][0, :found], results["lengths"][0, :found]
        full, settled = found == job.settings.entries, not results["unsettled"][0]
        # Only the last half and the last quarter of the switches say where the motion ends.
        half, quarter = found // 2, found - found // 4
        pinned: list[str] = []
        switches, cycle_steps = 0, 0.0
        if not settled and not drifting(job.network, states[half:], steps[half:]):
            late = (job.network, states[quarter:], steps[quarter:])
            pinned = [] if drifting(*late) else [self.names[gene] for gene in trembling(*late)]
            switches, cycle_steps = final_cycle(states[half:], steps[half:])
        attractor, period = states[:0], None
        if settled:
            attractor, verdict = results["state"][:1], "a steady state"
        elif pinned:
            attractor = np.unique(states[quarter:], axis=0)
            verdict = (
                f"{', '.join(pinned)} settled at the threshold, or an oscillation is too fast "
                "for this --time-step"
            )
        elif switches:
            attractor, period = states[-switches:], cycle_steps * self.time_step
            lowest = np.lexsort(attractor.T)[0]
            attractor = np.roll(attractor, -lowest, axis=0)
            verdict = f"a cycle of {switches} switches, with period {period:.4g}"
        else:
            option = "--entries" if full else "--sweeps"
            verdict = (
                f"no steady state or cycle in {found:,} switches; the motion may be chaotic, or "
                f"need more {option}"
            )
        values = {
            "genes": list(self.names),
            "attractors": [list(map(state_text, attractor))] if len(attractor) else [],
            "period": period,
            "at_threshold": pinned,
            "table_full": full and not len(attractor),
            "update": "glass",
            "time_step": self.time_step,
            "switch_times": steps * self.time_step,
            "switch_states": list(map(state_text, states)),
            "state": results["state"][0],
            **work_done(results),
        }
        lines = [
            f"Glass form, from one start: {verdict}",
            *state_lines(attractor, len(attractor), self.names),
        ]
        plot = partial(self._plot, job=job, states=states, steps=steps)
        return GenesAnswer(values, "\n".join(lines), len(attractor) > 0, plot)

    def _plot(self, figure: Any, job: GeneJob, states: Any, steps: NDArray[np.int64]) -> None:
        """Between the array's switches each level is an exponential, which is drawn as such."""
        network = job.network
        first = starting_levels(job, 0, int(job.seeds()[0]))
        goals = network.following(np.vstack([first >= network.thresholds, states]))
        edges = [0, *steps[:_PLOTTED_SWITCHES]]
        if len(steps) < _PLOTTED_SWITCHES:
            edges.append(edges[-1] + 4 * _STEPS_PER_DECAY)
        times, levels = [np.zeros(1)], [first[None] / FULL_LEVEL]
        for begin, end, goal in zip(edges, edges[1:], goals, strict=False):
            times.append(np.linspace(begin, end, 16))
            left = (network.keeps / _ONE) ** (times[-1][:, None] - begin)
            levels.append(goal + (levels[-1][-1] - goal) * left)
        figure.set_size_inches(7, 3)
        axes = figure.add_subplot(xlabel="time", ylabel="level ÷ full level")
        shown = np.concatenate(levels)[:, :_PLOTTED_GENES]
        curves = axes.plot(np.concatenate(times) * self.time_step, shown, linewidth=1)
        figure.legend(curves, self.names[:_PLOTTED_GENES], loc="outside right upper")


def glass_task(
    rules: GeneRules,
    *,
    decay: ArrayLike | None = None,
    threshold: ArrayLike | None = None,
    time_step: float | None = None,
    start: ArrayLike | None = None,
    seed: int = 0,
    sweeps: int | None = None,
    entries: int = GeneSettings.entries,
) -> Task[GenesAnswer]:
    """A level is γx in sixteen bits, as x stays between 0 and 1 / γ. By default θ = 1 / 2γ.

    `start` holds each gene's x or, as booleans, whether it starts fully on.
    """
    genes = rules.network.genes
    rates = _positive("decay rates", 1 if decay is None else decay, genes)
    if time_step is None:
        time_step = 1 / (_STEPS_PER_DECAY * float(rates.max()))
    # The share of a level that is left after one step.
    keeps = np.rint(np.exp(-rates * _positive("the time step", time_step, 1)) * _ONE)
    if keeps.min() < 1 or keeps.max() > FULL_LEVEL - 8:
        raise InputError(
            f"each decay rate × the time step ({time_step:g}) must be from 0.00014 to 11 "
            "for sixteen bits to hold it; change --time-step"
        )
    cuts = (
        np.full(genes, 0.5) if threshold is None else rates * _reals("thresholds", threshold, genes)
    )
    if not ((cuts > 0) & (cuts < 1)).all():
        raise InputError("a threshold must lie between 0 and 1 ÷ its gene's decay rate")
    thresholds = np.maximum(np.rint(cuts * FULL_LEVEL), 1)
    network = replace(rules.network, keeps=keeps.astype(int), thresholds=thresholds.astype(int))

    starts = None
    if start is not None:
        levels = _reals("starting levels", start, genes)
        if np.asarray(start).dtype != bool:
            levels = rates * levels
        if not ((levels >= 0) & (levels <= 1)).all():
            raise InputError("a starting level must be from 0 to 1 ÷ its gene's decay rate")
        starts = np.rint(levels * FULL_LEVEL).astype(int)[None]
    steps = _DEFAULT_STEPS // (1 + genes // 256) if sweeps is None else sweeps
    settings = GeneSettings(seed=seed, update="glass", steps=steps, entries=entries)
    error = np.abs(np.log(keeps / _ONE) / (rates * time_step) + 1).max()
    note = f"time step {time_step:g}; sixteen bits change the decay rates by at most {error:.2%}"
    return Task(Job(network, settings, starts), GlassProblem(rules.names, time_step), (note,))


def _reals(name: str, given: ArrayLike, count: int) -> Reals:
    try:
        return np.broadcast_to(np.asarray(given, np.float64), count)
    except (TypeError, ValueError):
        raise InputError(f"{name}: give one number, or {count} of them") from None


def _positive(name: str, given: ArrayLike, count: int) -> Reals:
    values = _reals(name, given, count)
    if not ((values > 1e-30) & (values < 1e30)).all():
        raise InputError(f"{name} must be finite and above zero, not {given!r}")
    return values
