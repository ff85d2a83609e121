"""The sampler that draws from the Boltzmann distribution at one temperature."""

import logging
import math
import numbers
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hwhop.backends.choice import Backend
from hwhop.backends.model import run_model
from hwhop.problems.ising.preparing import Prepared
from hwhop.problems.ising.rounding import rounded
from hwhop.problems.ising.settings import require_room_for_states
from hwhop.problems.ising.temperatures import trial
from hwhop.sampler.base import DEFAULT_SWEEPS, ArraySampler, Reads
from hwhop.spec.errors import InputError, require_range
from hwhop.spec.job import AnyJob, Job, Results
from hwhop.spec.layout import MAX_WEIGHT_BITS, MIN_WEIGHT_BITS
from hwhop.spec.network import Network
from hwhop.spec.sparse.network import SparseNetwork
from hwhop.spec.sparse.noise import TEMPERATURE_BITS, temperature_value
from hwhop.spec.sparse.settings import SparseSettings

log = logging.getLogger("hwhop")

LAZINESS = 2
"""A neuron rests at 2 visits in 16. If it never did, one without a field would only alternate."""
_DEFAULT_BETA = 1.0
_HOTTEST_RATIO = 4096
"""At so many times the largest field, every state is as likely as any other."""
_PILOT_RUNS = 8192
_MOST_DEFAULT_WORK = 1 << 18
_NOTABLE_SHIFT = 0.02
_NOTABLE_MEMORY = 0.01


class BoltzmannSampler(ArraySampler):
    """Each read is the last state of its own Markov chain on the sparse array.

    The chain's limit is p(s) ∝ exp(−β E(s)). Reads of one call share noise with those fewer than
    N places away, for N variables, so their energies are correlated: to estimate the mean energy
    of a large model, make several calls with different seeds.

    Keywords given here are the defaults of every call.
    """

    own_parameters = ("beta", "num_sweeps", "weight_bits")

    def sample(self, bqm: Any, **parameters: Any) -> Any:
        """Sample a binary quadratic model. `rounding_shift` and `memory` in `info` tell how well.

        Args:
            beta: The inverse temperature, in the units of `bqm`. By default 1.
            num_reads: Chains. By default one, or one for each initial state.
            num_sweeps: Sweeps of each chain before it is read. By default 1,024, or up to 16,384
                for a small model that is slow to mix.
            seed: From 0 to 2⁶⁴ − 1. By default a random one, which `info["seed"]` reports.
            initial_states: Samples to start from, as for `HopfieldSampler`.
            weight_bits: By default the fewest that lose nothing, or else 16.
            backend: "model", "rtl" or "board". The reads are the same on each, and do not
                depend on `threads`, `lanes`, `port`, `baud` or a Dask `scheduler`.
        """
        return self._sample(bqm, self.remove_unknown_kwargs(**parameters))

    def _prepare(self, real: Network, reads: Reads, backend: Backend, own: Any) -> Prepared:
        beta, bits = own.get("beta", _DEFAULT_BETA), own.get("weight_bits")
        if not isinstance(beta, numbers.Real) or not 0 <= float(beta) < math.inf:
            raise InputError(f"beta must be a finite number, 0 or more, not {beta!r}")
        if bits is not None:
            require_range("weight bits", bits, 1, MAX_WEIGHT_BITS)
            # Rounding to two bits gives −1, 0 and 1, which the sparse array holds in one.
            bits = max(bits, MIN_WEIGHT_BITS)
        require_room_for_states(reads.runs, real.neurons)
        fixed = rounded(real, bits)
        network = SparseNetwork.from_bipolar(fixed.network)
        register_limit = temperature_value(2**TEMPERATURE_BITS // 2)
        hottest = min(_HOTTEST_RATIO * (network.largest_field + 1), register_limit)
        # T = 1 / 2β in units of the integer field, but no more than `hottest`; β may be zero.
        temperature = 1 / max(2 * float(beta) * network.scale, 1 / hottest)
        settings = SparseSettings(seed=reads.seed, runs=reads.runs, settle=0, laziness=LAZINESS)
        sweeps = own["num_sweeps"] if "num_sweeps" in own else _enough_sweeps(network, temperature)
        job = Job(network, settings.annealed(temperature, temperature, sweeps))
        loss = fixed.loss
        return Prepared(job, notes=(str(loss),), error=loss.error, faithful=not loss.error)

    def _describe(self, samples: Any, job: AnyJob, results: Results, own: Any) -> None:
        """The shift is the total variation from the asked distribution to the rounded one."""
        temperature = temperature_value(max(job.settings.temperature, 1))
        beta = float(own.get("beta", _DEFAULT_BETA))
        # The ratio of the two probabilities at each read, up to a factor.
        exponents = results["energy"] / (2 * temperature) - beta * samples.record.energy
        ratios = np.exp(exponents - exponents.max())
        shift = float(np.abs(ratios / ratios.mean() - 1).mean() / 2)
        samples.info.update(
            beta=1 / (2 * temperature * job.network.scale),
            rounding_shift=shift,
            num_sweeps=job.settings.sweeps,
        )
        if shift > _NOTABLE_SHIFT:
            log.warning(
                f"rounding the weights to {samples.info['weight_bits']} bits moved the "
                f"distribution by a total variation of about {shift:.2g}; use more weight_bits, "
                "or weights of a narrower range"
            )
        memory = samples.info["memory"] = _memory(job, results["state"])
        if memory > max(_NOTABLE_MEMORY, 4 / math.sqrt(len(results))):
            log.warning(
                f"the reads still resemble their starting states (covariance {memory:.2g}), so the "
                "chains have not mixed; raise num_sweeps or lower beta"
            )


def _enough_sweeps(network: SparseNetwork, temperature: float) -> int:
    """The default sweeps: for a small model, four times what trial chains take to mix."""
    sweeps, pilot = DEFAULT_SWEEPS, SparseSettings(runs=_PILOT_RUNS, settle=0, laziness=LAZINESS)
    while 4 * sweeps * max(network.neurons, network.edges, 16) <= _MOST_DEFAULT_WORK:
        job = Job(network, pilot.annealed(temperature, temperature, sweeps // 4))
        if _memory(job, trial(job)["state"]) < 2 / math.sqrt(_PILOT_RUNS):
            break
        sweeps *= 4
    return sweeps


def _memory(job: AnyJob, states: NDArray[np.int8]) -> float:
    """The covariance of a spin's first and last state, which is 0 once its chain has mixed."""
    unswept = replace(job, settings=replace(job.settings, sweeps=0)).part(0, len(states))
    starts = run_model(unswept, threads=1)["state"]
    return float((starts * states).mean() - (starts.mean(axis=0) * states.mean(axis=0)).mean())
