"""Jobs and lessons to try on a core, with what the model makes of them."""

import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hwhop.backends.model import run_model
from hwhop.spec.bipolar import BipolarDesign, BipolarNetwork
from hwhop.spec.bipolar.perceptron import Lesson, blank_network, usual_margin
from hwhop.spec.bipolar.settings import Outcome
from hwhop.spec.bipolar.showing import one_pass
from hwhop.spec.design import Design
from hwhop.spec.interface import LINK, Interface
from hwhop.spec.job import AnyJob, Results, uninterrupted
from hwhop.spec.layout import Field, ceil_div, pack_state
from hwhop.spec.sparse import SparseSettings

OWN_RUNS = 2
"""How many of a saved network's runs are checked."""
READ_BACK_CASES = 2
"""The memories of the first cases, this many, are read back after loading."""
_PATTERNS, _PASSES = 3, 3
"""The size of a random lesson."""


@dataclass(frozen=True)
class Case:
    """A job, and the results that the model gives for it.

    A `preloaded` network is in the Verilog, and so are its settings unless it is `shortened`.
    A lesson's runs each show one pattern, after which the core must hold the network `learnt`.
    """

    name: str
    job: AnyJob
    expected: Results
    preloaded: bool = False
    shortened: bool = False
    learnt: BipolarNetwork | None = None

    @classmethod
    def of(
        cls,
        name: str,
        job: AnyJob,
        *,
        preloaded: bool = False,
        shortened: bool = False,
        trace: bool = True,
    ) -> "Case":
        """Runs the model for the expected results."""
        job = uncounted(job)
        expected = uninterrupted(run_model(job, trace=trace))
        return cls(name, job, expected, preloaded, shortened)

    def learnt_memories(self, design: Design) -> dict[str, bytes]:
        if self.learnt is None:
            return {}
        return memories_of(design.encode_job(replace(self.job, network=self.learnt)))


@dataclass
class Report:
    """What was compared, and what differed. `notes` say what could not be checked.

    `spare_clocks` has, for each descent on a stream core with all lanes, the clocks from cue to
    result beyond neurons + 3 × flips + 3 × sweeps.
    """

    cases: int = 0
    runs: int = 0
    events: int = 0
    divergences: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    spare_clocks: list[int] = field(default_factory=list)


def memories_of(contents: Mapping[str, bytes]) -> dict[str, bytes]:
    return {name: data for name, data in contents.items() if name not in ("settings", "inputs")}


def run_contents(design: Design, job: AnyJob, run: int) -> dict[str, bytes]:
    """What is loaded for that run alone: its inputs, with its seed, and any starting state."""
    return design.encode_run(job, run, int(job.seeds()[run]))


def uncounted(job: AnyJob) -> AnyJob:
    """The job without a sparse run's counts of sweeps and flips, which only the model keeps."""
    if isinstance(job.settings, SparseSettings):
        return replace(job, settings=replace(job.settings, counted=False))
    return job


def shortened(job: AnyJob) -> AnyJob:
    return replace(job, settings=job.settings.brief())


def sample_cases(
    design: Design, count: int, seed: int, interface: Interface = LINK, *, runs: int | None = None
) -> list[Case]:
    """`count` random jobs, each cut to `runs` runs if that is given.

    A learning design also gets a lesson before every third. The last case is always a plain job.
    """
    rng, cases = np.random.default_rng(seed), []
    for number in range(count):
        if isinstance(design, BipolarDesign) and design.learning and number % 3 == 0:
            cases.append(_lesson_case(design, rng, number // 3))
        job = design.sample_job(rng, number)
        job = job.part(0, runs or job.runs)
        if interface.name == "stream" and design.kind == "cellular":
            job = replace(job, starts=None)
        cases.append(Case.of(f"random case {number}", interface.job_as_run(job)))
    return cases


def cue_cases(job: AnyJob, count: int, seed: int) -> list[Case]:
    """For a core that can hold no other network: its own first run, and then random inputs."""
    rng, first = np.random.default_rng(seed), job.part(0, 1)
    cases = [Case.of("the saved network", first, preloaded=True, trace=False)]
    for number in range(count):
        if first.starts is None:  # a cellular job, whose input is its image
            image = rng.permuted(first.network.image) * rng.choice([-1, 1])
            other = replace(first, network=replace(first.network, image=image))
        else:
            own = job.part(number % job.runs, job.runs).starts
            flipped = rng.random(first.starts.shape) < rng.choice([0.05, 0.2, 0.5])
            other = replace(first, starts=np.where(flipped, -1, 1) * np.asarray(own)[:1])
        cases.append(Case.of(f"random input {number}", other, preloaded=True, trace=False))
    return cases


def _lesson_case(design: BipolarDesign, rng: np.random.Generator, number: int) -> Case:
    """Random patterns to learn, from a starting network and a margin that vary with `number`.

    The weights saturate at once in an extreme network, and soon in a blank one of few bits.
    """
    from hwhop.model.perceptron import learn_on_model

    network = design.sample_job(rng, (2, 3, 0, 1)[number % 4]).network
    neurons, bits = network.neurons, network.weight_bits
    network = blank_network(neurons, bits) if number % 5 == 2 else network
    margin = (usual_margin(_PATTERNS, neurons, bits), None, 0)[number % 3]
    patterns = np.tile(rng.choice([-1, 1], (_PATTERNS, neurons)), (_PASSES, 1))
    lesson, rows = Lesson(network, patterns, margin, 1), []
    for pattern in lesson.patterns:
        before = {"state": pattern, "energy": network.energy(pattern), "outcome": Outcome.LIMIT}
        network, _, corrected, _ = learn_on_model(Lesson(network, pattern[None], margin, 1))
        rows.append(before | {"sweeps": 0, "flips": 0, "corrected": corrected})
    no_events = [np.zeros((0, len(design.trace_fields())), np.int64)] * len(rows)
    expected = Results(Results.from_rows(rows).columns, no_events)
    return Case(f"random lesson {number}", one_pass(lesson), expected, learnt=network)


def expected_outputs(design: Design, results: Results, run: int) -> tuple[bytes, bytes]:
    """The output registers, and which of their bits the model knows: all but the clock count."""
    values, masks = {}, {}
    for each in design.outputs.fields:
        result: Any = results[each.name][run] if each.name in results else None
        if result is None:
            value, bits = 0, 0
        elif np.ndim(result):
            value, bits = pack_state(result), len(result)
        else:
            value, bits = int(result), each.bits
        values[each.name], masks[each.name] = each.read(value), each.read((1 << bits) - 1)
    return design.outputs.pack(values), design.outputs.pack(masks)


def trace_signature(trace: NDArray[np.int64], fields: tuple[Field, ...]) -> bytes:
    """The number of events, and the CRC-32 of their `trace_data`, each in whole bytes."""
    bits = np.zeros((len(trace), 8 * ceil_div(sum(each.bits for each in fields), 8)), np.uint8)
    places = ((column, bit) for column, each in enumerate(fields) for bit in range(each.bits))
    for place, (column, bit) in enumerate(places):
        bits[:, place] = (trace[:, column] >> bit) & 1
    events = np.packbits(bits, axis=1, bitorder="little").tobytes()
    return len(trace).to_bytes(4) + zlib.crc32(events).to_bytes(4)
