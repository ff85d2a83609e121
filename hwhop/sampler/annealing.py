"""The sampler that seeks low energies."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, ClassVar

from hwhop.backends.choice import Backend
from hwhop.problems.ising.arrays import KINDS
from hwhop.problems.ising.planning import planned
from hwhop.problems.ising.preparing import Prepared, Request
from hwhop.sampler.base import DEFAULT_SWEEPS, ArraySampler, Reads
from hwhop.spec.bipolar.settings import SCHEDULES
from hwhop.spec.errors import InputError
from hwhop.spec.job import AnyJob, Results
from hwhop.spec.network import Network


class HopfieldSampler(ArraySampler):
    """Each read is the result of one anneal. These are not Boltzmann samples.

    Keywords given here, such as `backend="rtl"`, are the defaults of every call.
    """

    own_parameters = ("num_sweeps", "beta_range", "kind", "weight_bits", "schedule")
    choices: ClassVar = ArraySampler.choices | {"schedules": SCHEDULES, "kinds": KINDS}

    def sample(self, bqm: Any, **parameters: Any) -> Any:
        """Anneal a binary quadratic model. Energies are those of `bqm`, not of its rounded form.

        Args:
            num_reads: Independent anneals. By default one, or one for each initial state.
            num_sweeps: Noisy sweeps in each. Sweeps without noise follow until it is stable.
            seed: From 0 to 2⁶⁴ − 1. By default a random one, which `info["seed"]` reports.
            beta_range: The first and last inverse temperature. By default they suit `bqm`.
            initial_states: Samples to start from. With too few, `initial_states_generator`
                ("random", "tile" or "none") makes the rest.
            kind: "bipolar", or "sparse", which is far faster for many reads of a sparse model.
            weight_bits: By default the fewest that lose nothing, or else 16.
            schedule: "sequential", "random" or "synchronous", on the bipolar array.
            backend: "model", "rtl" or "board". The reads are the same on each, and do not
                depend on `threads`, `lanes`, `port`, `baud` or a Dask `scheduler`.
        """
        return self._sample(bqm, self.remove_unknown_kwargs(**parameters))

    def _prepare(self, real: Network, reads: Reads, backend: Backend, own: Any) -> Prepared:
        request = Request(
            seed=reads.seed,
            weight_bits=own.get("weight_bits"),
            runs=reads.runs,
            sweeps=own.get("num_sweeps", DEFAULT_SWEEPS),
            schedule=own.get("schedule"),
            temperatures=_temperatures(own["beta_range"]) if "beta_range" in own else None,
        )
        prepared = planned(real, request, own.get("kind"), backend)
        if own.get("kind") != "sparse":
            return prepared
        # Counting flips costs the sparse model up to a quarter of its time.
        settings = replace(prepared.job.settings, counted=False)
        return replace(prepared, job=replace(prepared.job, settings=settings))

    def _describe(self, samples: Any, job: AnyJob, results: Results, own: Any) -> None:
        steps, scale = job.settings.temperatures(), job.network.scale
        ends = steps[:1] + steps[-1:]  # Empty if there are no noisy sweeps.
        samples.info["beta_range"] = [1 / (2 * end * scale) if end else math.inf for end in ends]


def _temperatures(beta_range: Sequence[float]) -> tuple[float, float]:
    try:
        first, last = map(float, beta_range)
    except (TypeError, ValueError):
        first = last = math.nan
    if not 0 < first <= last < math.inf:
        raise InputError(
            f"beta_range must be two finite numbers with 0 < first <= last, not {beta_range!r}"
        )
    return 1 / first, 1 / last
