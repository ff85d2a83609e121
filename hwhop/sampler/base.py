"""What the samplers share: their parameters, and the way from a dimod model to a sample set."""

import re
import secrets
import time
from abc import abstractmethod
from dataclasses import replace
from typing import TYPE_CHECKING, Any, ClassVar, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from hwhop.backends.choice import BACKENDS, Backend, Where, kept_open
from hwhop.problems.ising.preparing import Prepared
from hwhop.spec.errors import import_extra
from hwhop.spec.job import AnyJob, Job, Results, Settings
from hwhop.spec.network import Network
from hwhop.spec.options import given, unknown_keyword

if TYPE_CHECKING:
    import dimod
else:
    dimod = import_extra("dimod", "dimod")

DEFAULT_SWEEPS = 1024
_WHERE = ("backend", "threads", "port", "baud", "lanes", "scheduler")
_READS = ("num_reads", "seed", "initial_states", "initial_states_generator")
_DENSE_SHARE = 8
"""A model with more than one in so many of all couplings is quicker to prepare as an array."""


class Reads(NamedTuple):
    runs: int
    seed: int
    starts: NDArray[np.int8] | None


class ArraySampler(dimod.Sampler, dimod.Initialized):
    """A sampler whose reads are the runs of one job."""

    own_parameters: ClassVar[tuple[str, ...]]
    choices: ClassVar[dict[str, tuple[str, ...]]] = {"backends": BACKENDS}

    def __init__(self, **defaults: Any) -> None:
        if unknown := sorted(set(defaults) - set(self.parameters)):
            raise unknown_keyword(f"{type(self).__name__}()", unknown[0], list(self.parameters))
        self._defaults = defaults

    @property
    def parameters(self) -> dict[str, list[str]]:
        """As dimod requires: each keyword, and the `properties` that list its choices."""
        names = (*_READS, *self.own_parameters, *_WHERE)
        return {name: [f"{name}s"] if f"{name}s" in self.choices else [] for name in names}

    @property
    def properties(self) -> dict[str, Any]:
        return dict(self.choices)

    @abstractmethod
    def _prepare(self, real: Network, reads: Reads, backend: Backend, own: Any) -> Prepared:
        """The job, from those of `own_parameters` that were given."""

    @abstractmethod
    def _describe(self, samples: Any, job: AnyJob, results: Results, own: Any) -> None:
        """Add to the samples' `info`."""

    def _sample(self, bqm: Any, parameters: dict[str, Any]) -> Any:
        began = time.perf_counter_ns()
        chosen = given(self._defaults) | given(parameters)
        where: Where = {name: chosen.pop(name) for name in _WHERE if name in chosen}  # type: ignore[assignment]
        variables = list(bqm.variables)
        reads = self._reads(bqm, **{name: chosen.pop(name) for name in _READS if name in chosen})
        with kept_open(where) as where:
            if not variables:
                empty = np.empty((reads.runs, 0), np.int8)
                return dimod.SampleSet.from_samples_bqm((empty, []), bqm, info={"seed": reads.seed})
            backend = Backend.of(where)
            prepared = self._prepare(network_of(bqm, variables), reads, backend, chosen)
            ready = time.perf_counter_ns()
            network = prepared.job.network
            job = Job(network, prepared.job.settings, reads.starts)
            results = backend.run(job)
        sampled = time.perf_counter_ns()

        states = results["state"]
        if bqm.vartype is dimod.BINARY:
            states = (states > 0).view(np.int8)
        labelled = (states, variables)
        own_energies = network.scale * results["energy"] + network.offset + float(bqm.offset)
        # Whole numbers are exact, and working them out again would take as long as a short anneal.
        # The scale of a 0/1 network is a quarter of its step.
        exact = prepared.faithful and (4 * network.scale).is_integer()
        energies = own_energies if exact else bqm.energies(labelled)
        counts = {name: results[name] for name in ("sweeps", "flips", "clocks") if name in results}
        samples = dimod.SampleSet.from_samples(labelled, bqm.vartype, energies, **counts)
        samples.info.update(
            seed=reads.seed,
            kind=network.kind,
            weight_bits=network.weight_bits,
            quantising_error=prepared.error,
            notes=[_with_keywords(note) for note in prepared.notes],
            interrupted=results.interrupted,
        )
        self._describe(samples, job, results, chosen)
        samples.info["timing"] = {
            "preprocessing_ns": ready - began,
            "sampling_ns": sampled - ready,
            "postprocessing_ns": time.perf_counter_ns() - sampled,
        }
        return samples

    def _reads(
        self,
        bqm: Any,
        num_reads: int | None = None,
        seed: int | None = None,
        initial_states: Any = None,
        initial_states_generator: Literal["none", "tile", "random"] = "random",
    ) -> Reads:
        seed = secrets.randbits(32) if seed is None else seed
        settings = Settings(seed=seed)  # It checks the seed here, and the runs below.
        starts = None
        if initial_states is not None or initial_states_generator != "random":
            parsed = self.parse_initial_states(
                bqm,
                initial_states,
                initial_states_generator,
                num_reads,
                seed=int(seed) % 2**32,
                copy_always=True,
            )
            columns = [parsed.initial_states.variables.index(name) for name in bqm.variables]
            starts, num_reads = parsed.initial_states.record.sample[:, columns], parsed.num_reads
        settings = replace(settings, runs=1 if num_reads is None else num_reads)
        return Reads(settings.runs, seed, starts)


def network_of(bqm: Any, variables: list[Any]) -> Network:
    """Its energy is that of `bqm`, less the offset."""
    linear, (rows, columns, couplings), _ = bqm.to_numpy_vectors(variables)
    size, values = len(variables), -couplings.astype(np.float64, copy=False)
    if 2 * _DENSE_SHARE * len(values) > size * size:
        weights = np.zeros((size, size))
        weights[rows, columns] = weights[columns, rows] = values
    else:
        half = csr_array((values, (rows, columns)), shape=(size, size))
        weights = half + half.T
    states = "binary" if bqm.vartype is dimod.BINARY else "bipolar"
    return Network(weights, -linear.astype(np.float64), states)


def _with_keywords(note: str) -> str:
    """A note that was worded for the command line, with the sampler's names for the options."""
    note = re.sub(r"--kind (\w+)", r'kind="\1"', note)
    return note.replace("--weight-bits", "weight_bits").replace("--runs", "num_reads")
