"""Seeded random designs of every kind and interface, and wide jobs for them."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from hwhop.spec.design import Design
from hwhop.spec.interface import INTERFACES, STREAM_KINDS, Interface, state_bits
from hwhop.spec.job import AnyJob
from hwhop.spec.kinds import KINDS, make_design

Between = Callable[[int, int], int]

SORTS = (*KINDS, "learning")
"""The kinds, and bipolar designs that learn on the chip."""
PAIRS = [
    (sort, interface)
    for interface in INTERFACES
    for sort in SORTS
    if interface != "stream" or sort in (*STREAM_KINDS, "learning")
]

_SIGNED_STARTS = ("bipolar", "sparse", "logic", "neighbourhood")


def _bipolar(between: Between) -> dict[str, int]:
    neurons = between(1, 40)
    return {
        "neurons": neurons,
        "weight_bits": between(2, 16),
        "lanes": neurons if between(0, 1) else between(1, neurons),
        "annealer": min(between(0, 2), 1),
    }


def _sparse(between: Between) -> dict[str, int]:
    neurons = between(2, 40)
    return {
        "neurons": neurons,
        "edges": between(0, min(200, neurons * (neurons - 1) // 2 + 3)),
        "weight_bits": between(1, 16),
        "lanes": between(1, 24),
        "taps": between(1, 6),
    }


def _graded(between: Between) -> dict[str, int]:
    neurons = between(1, 12)
    return {"neurons": neurons, "weight_bits": between(2, 16), "lanes": between(1, neurons)}


def _neighbourhood(between: Between) -> dict[str, int]:
    grid = {"rows": between(1, 8), "columns": between(1, 12)}
    return grid | {"radius": between(1, 2), "weight_bits": between(2, 16)}


def _cellular(between: Between) -> dict[str, int]:
    grid = {"rows": between(1, 9), "columns": between(3, 12), "lanes": between(1, 3)}
    return grid | {"radius": between(1, 2), "weight_bits": between(5, 16)}


def _logic(between: Between) -> dict[str, int]:
    neurons = between(3, 16)
    entries, bits = between(2 * neurons, 8 * neurons), between(3, 12)
    return {"neurons": neurons, "entries": entries, "weight_bits": bits, "lanes": between(1, 4)}


def _genes(between: Between) -> dict[str, int]:
    genes = between(1, 8)
    wiring = {"genes": genes, "regulators": between(1, min(genes, 5))}
    return wiring | {"lanes": between(1, genes), "entries": between(2, 16)}


def _permutation(between: Between) -> dict[str, int]:
    lanes = (1, 2, 3, 6)[between(0, 3)]
    cities = between(2, 5) if between(0, 2) == 0 else between(6, 40)
    return {"cities": cities, "weight_bits": between(2, 24), "lanes": lanes}


_SIZES: dict[str, Callable[[Between], dict[str, int]]] = {
    "bipolar": _bipolar,
    "learning": lambda between: _bipolar(between) | {"learning": 1},
    "sparse": _sparse,
    "graded": _graded,
    "neighbourhood": _neighbourhood,
    "cellular": _cellular,
    "logic": _logic,
    "genes": _genes,
    "permutation": _permutation,
}


def random_core(sort: str, interface: str, rng: np.random.Generator) -> tuple[Design, Interface]:
    def between(low: int, high: int) -> int:
        return int(rng.integers(low, high + 1))

    kind = "bipolar" if sort == "learning" else sort
    design, chosen = make_design(kind, **_SIZES[sort](between)), Interface(name=interface)
    if interface == "registers":
        chosen = replace(chosen, bus=("axi", "wishbone")[between(0, 1)])
    if interface == "stream":
        beat_bits = 8 * between(1, state_bits(design) // 8) if kind == "bipolar" else None
        chosen = replace(chosen, beat_bits=beat_bits, status=bool(between(0, 1)))
    return design, chosen.settled(design, preloaded=False)


def widened(job: AnyJob, runs: int, rng: np.random.Generator) -> AnyJob:
    """The job with `runs` runs, unless they could only be copies of those that it has."""
    kind = job.network.kind
    if kind == "cellular" or (job.starts is not None and kind not in _SIGNED_STARTS):
        return job
    starts = None if job.starts is None else rng.choice([-1, 1], (runs, *job.starts.shape[1:]))
    return replace(job, settings=replace(job.settings, runs=runs), starts=starts)
