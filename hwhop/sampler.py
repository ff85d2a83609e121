"""A dimod sampler that anneals on the model, on the Verilog or on a board."""

import math
import secrets
import time
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from hwhop.backends.choice import BACKENDS, Backend
from hwhop.problems.ising.preparing import Request, prepare
from hwhop.spec.bipolar.settings import SCHEDULES, BipolarSettings
from hwhop.spec.errors import InputError, import_extra
from hwhop.spec.job import Job
from hwhop.spec.network import Network
from hwhop.spec.options import unknown_keyword

if TYPE_CHECKING:
    import dimod
else:
    dimod = import_extra("dimod", "dimod")

DEFAULT_SWEEPS = 1024
_WHERE = ("backend", "threads", "port", "baud", "lanes", "scheduler")
_HOW = (
    *("num_reads", "num_sweeps", "seed", "beta_range", "initial_states"),
    *("initial_states_generator", "weight_bits", "schedule"),
)


class HopfieldSampler(dimod.Sampler, dimod.Initialized):
    """Each read is the lowest state of one anneal. These are not Boltzmann samples.

    Keywords given here, such as `backend="rtl"`, are the defaults of every call.
    """

    def __init__(self, **defaults: Any) -> None:
        if unknown := sorted(set(defaults) - {*_HOW, *_WHERE}):
            raise unknown_keyword("HopfieldSampler()", unknown[0], [*_HOW, *_WHERE])
        self._defaults = defaults

    @property
    def parameters(self) -> dict[str, list[str]]:
        related = {"backend": ["backends"], "schedule": ["schedules"]}
        return {name: related.get(name, []) for name in (*_HOW, *_WHERE)}

    @property
    def properties(self) -> dict[str, Any]:
        return {"backends": BACKENDS, "schedules": SCHEDULES}

    def sample(self, bqm: Any, **parameters: Any) -> Any:
        """Anneal a binary quadratic model. Energies are those of `bqm`, not of its rounded form.

        Args:
            num_reads: Independent anneals. By default one, or one for each initial state.
            num_sweeps: Noisy sweeps in each. Sweeps without noise follow until it is stable.
            seed: From 0 to 2⁶⁴ − 1. By default a random one, which `info["seed"]` reports.
            beta_range: The first and last inverse temperature. By default they suit `bqm`.
            initial_states: Samples to start from. With too few, `initial_states_generator`
                ("random", "tile" or "none") makes the rest.
            weight_bits: By default the fewest that lose nothing, or else 16.
            schedule: "sequential", "random" or "synchronous".
            backend: "model", "rtl" or "board". The reads are the same on each, and do not
                depend on `threads`, `lanes`, `port`, `baud` or a Dask `scheduler`.
        """
        given = self.remove_unknown_kwargs(**parameters)
        given = {
            name: value
            for layer in (self._defaults, given)
            for name, value in layer.items()
            if value is not None
        }
        backend = Backend(**{name: given.pop(name) for name in _WHERE if name in given})
        return self._sample(bqm, backend, **given)

    def _sample(
        self,
        bqm: Any,
        backend: Backend,
        *,
        num_reads: int | None = None,
        num_sweeps: int = DEFAULT_SWEEPS,
        seed: int | None = None,
        beta_range: Sequence[float] | None = None,
        initial_states: Any = None,
        initial_states_generator: Literal["none", "tile", "random"] = "random",
        weight_bits: int | None = None,
        schedule: str | None = None,
    ) -> Any:
        began = time.perf_counter_ns()
        seed = BipolarSettings(seed=secrets.randbits(32) if seed is None else seed).seed
        variables, starts = list(bqm.variables), None
        if initial_states is not None or initial_states_generator != "random":
            parsed = self.parse_initial_states(
                bqm, initial_states, initial_states_generator, num_reads, int(seed) % 2**32, True
            )
            columns = [parsed.initial_states.variables.index(name) for name in variables]
            starts, num_reads = parsed.initial_states.record.sample[:, columns], parsed.num_reads
        runs = BipolarSettings(runs=1 if num_reads is None else num_reads).runs
        if not variables:
            empty = np.empty((runs, 0), np.int8)
            return dimod.SampleSet.from_samples_bqm((empty, []), bqm, info={"seed": seed})

        request = Request(
            seed=seed,
            weight_bits=weight_bits,
            runs=runs,
            sweeps=num_sweeps,
            schedule=schedule,
            temperatures=None if beta_range is None else _temperatures(beta_range),
        )
        ready = prepare(_network(bqm, variables), request)
        network, settings = ready.job.network, ready.job.settings
        prepared = time.perf_counter_ns()
        results = backend.run(Job(network, settings, starts))
        sampled = time.perf_counter_ns()

        states: NDArray[np.int8] = results["state"]
        if bqm.vartype is dimod.BINARY:
            states = (states > 0).astype(np.int8)
        counts = {name: results[name] for name in ("sweeps", "flips", "clocks") if name in results}
        samples = dimod.SampleSet.from_samples_bqm((states, variables), bqm, **counts)
        steps = settings.temperatures()
        samples.info.update(
            seed=seed,
            beta_range=[
                1 / (2 * t * network.scale) if t else math.inf for t in steps[:1] + steps[-1:]
            ],
            weight_bits=network.weight_bits,
            quantising_error=ready.error,
            notes=list(ready.notes),
            interrupted=results.interrupted,
            timing={
                "preprocessing_ns": prepared - began,
                "sampling_ns": sampled - prepared,
                "postprocessing_ns": time.perf_counter_ns() - sampled,
            },
        )
        return samples


def _network(bqm: Any, variables: list[Any]) -> Network:
    linear, (rows, columns, couplings), _ = bqm.to_numpy_vectors(variables)
    size = len(variables)
    half = csr_array((-couplings.astype(np.float64), (rows, columns)), shape=(size, size))
    states = "binary" if bqm.vartype is dimod.BINARY else "bipolar"
    return Network(half + half.T, -linear.astype(np.float64), states)


def _temperatures(beta_range: Sequence[float]) -> tuple[float, float]:
    try:
        first, last = map(float, beta_range)
    except (TypeError, ValueError):
        first = last = math.nan
    if not 0 < first <= last < math.inf:
        raise InputError(
            f"beta_range must be two numbers that rise from above 0, not {beta_range!r}"
        )
    return 1 / first, 1 / last
