"""Where the states of a bipolar network end up: fixed points, 2-cycles and their basins."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hwhop.backends.model import run_model
from hwhop.problems.recall.patterns import Signs
from hwhop.spec.bipolar import BipolarNetwork, BipolarSettings
from hwhop.spec.bipolar.settings import Outcome
from hwhop.spec.errors import require_range
from hwhop.spec.job import Job, uninterrupted
from hwhop.spec.network import dense

EXHAUSTIVE_NEURONS = 24
DEFAULT_SAMPLES = 4096
_MAX_SAMPLED_BITS = 1 << 27


@dataclass(frozen=True, eq=False)
class Attractors:
    """Largest basin first. An attractor alternates between `states` and `partners`.

    For a fixed point those are equal. `basins` count starting states, out of `starts`.
    """

    states: Signs
    partners: Signs
    basins: NDArray[np.intp]
    starts: int
    exhaustive: bool

    @property
    def cyclic(self) -> NDArray[np.bool_]:
        return np.asarray((self.states != self.partners).any(axis=1))

    def basins_of(self, states: Signs) -> list[int]:
        """Zero for a state that is no fixed point, or was not reached."""
        fixed = ~self.cyclic
        sizes = dict(zip(map(bytes, self.states[fixed]), self.basins[fixed].tolist(), strict=True))
        return [sizes.get(bytes(state), 0) for state in states]


def synchronous_step(network: BipolarNetwork, states: Signs) -> Signs:
    fields = (network.weights @ states.T.astype(np.float64)).T + network.biases
    return np.where(fields >= 0, np.int8(1), np.int8(-1))


def descend(network: BipolarNetwork, starts: Signs, schedule: str, seed: int = 0) -> Signs:
    """The state in which each of `starts` comes to rest."""
    settings = BipolarSettings(seed=seed, runs=len(starts), schedule=schedule, keep_best=False)
    return uninterrupted(run_model(Job(network, settings, starts)))["state"]


def find_attractors(
    network: BipolarNetwork, schedule: str, samples: int | None = None, seed: int = 0
) -> Attractors:
    """From every state if there are few enough and no `samples` are asked for."""
    if samples is None and network.neurons <= EXHAUSTIVE_NEURONS and schedule != "random":
        return _exhaust(network, schedule == "synchronous")
    most = max(_MAX_SAMPLED_BITS // network.neurons, 1)
    samples = min(DEFAULT_SAMPLES, most) if samples is None else samples
    require_range("the number of samples", samples, 1, most)
    settings = BipolarSettings(seed=seed, runs=samples, schedule=schedule, keep_best=False)
    results = uninterrupted(run_model(Job(network, settings)))
    states = results["state"][results["outcome"] != Outcome.LIMIT]
    partners = synchronous_step(network, states)
    # A cycle is counted under the lower of its two states, whichever a run stopped in.
    swap = states[np.arange(len(states)), (states != partners).argmax(axis=1)] > 0
    states = np.where(swap[:, None], partners, states)
    packed = np.packbits(states > 0, axis=1)
    keys = packed.view(f"V{packed.shape[1]}").ravel()
    _, first, basins = np.unique(keys, return_index=True, return_counts=True)
    order = np.argsort(-basins, kind="stable")
    states = states[first[order]]
    return Attractors(states, synchronous_step(network, states), basins[order], samples, False)


def _exhaust(network: BipolarNetwork, synchronous: bool) -> Attractors:
    successors = sweep_table(network, synchronous)
    # Symmetric weights allow no longer cycle than 2, so doubling the stride soon changes nothing.
    ends = successors[successors]
    while not np.array_equal(further := ends[ends], ends):
        ends = further
    codes, basins = np.unique(np.minimum(ends, successors[ends]), return_counts=True)
    order = np.argsort(-basins, kind="stable")
    states, partners = (
        _signs(chosen, network.neurons) for chosen in (codes[order], successors[codes[order]])
    )
    return Attractors(states, partners, basins[order], len(successors), True)


def _signs(codes: NDArray[Any], neurons: int) -> Signs:
    octets = codes.astype("<u4").view(np.uint8).reshape(-1, 4)
    bits = np.unpackbits(octets, axis=1, count=neurons, bitorder="little").view(np.int8)
    return bits * np.int8(2) - np.int8(1)


def sweep_table(network: BipolarNetwork, synchronous: bool) -> NDArray[np.int32]:
    """The state after one sweep from every state, as numbers in which bit i is neuron i."""
    neurons, weights = network.neurons, dense(network.weights).astype(np.int32)
    split = neurons // 2
    # A field is the sum of a part from the low half of the state and a part from the high half.
    low = weights[:, :split] @ _signs(np.arange(1 << split), split).T
    high = weights[:, split:] @ _signs(np.arange(1 << (neurons - split)), neurons - split).T
    needed = -(high + network.biases[:, None]).astype(np.int32)  # Of the low part, to turn on.
    table = np.zeros((high.shape[1], low.shape[1]), np.int32)
    for upper, row in enumerate(table):
        if synchronous:
            for i, on in enumerate(low >= needed[:, upper, None]):
                row |= on.astype(np.int32) << i
            continue
        lows, highs = np.arange(len(row)), np.full(len(row), upper)
        for i in range(neurons):
            half, bit = (lows, i) if i < split else (highs, i - split)
            on = low[i][lows] >= needed[i][highs]
            half &= ~(1 << bit)
            half |= on.astype(np.intp) << bit
        row[:] = (highs << split) | lows
    return table.ravel()


def classify(state: Signs, patterns: Signs) -> tuple[str, list[int]]:
    """A fixed point is a "pattern", a "negative", an odd "mixture" or else "spurious".

    The list holds the patterns that it is made of.
    """
    overlaps = patterns @ state.astype(np.int64)
    if overlaps.max() == len(state):
        return "pattern", [int(overlaps.argmax())]
    strongest = np.argsort(-np.abs(overlaps), kind="stable")
    for count in (1, 3, 5, 7):
        parts = strongest[:count]
        if len(parts) == count and (np.sign(overlaps[parts]) @ patterns[parts] * state > 0).all():
            return "negative" if count == 1 else "mixture", sorted(parts.tolist())
    return "spurious", []
