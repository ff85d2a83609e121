"""The first and last temperature for any Ising network, in units of its integer field."""

import math

import numpy as np
from numpy.typing import NDArray

from hwhop.backends.model import run_model
from hwhop.spec.bipolar.network import BipolarNetwork
from hwhop.spec.bipolar.settings import BipolarSettings
from hwhop.spec.job import AnyJob, Job, Results, uninterrupted
from hwhop.spec.network import Matrix, stored_values, with_values

_FROZEN = 0.1
_LONG_ANNEAL = 1 << 14
_PILOT_SWEEPS = 32
_PILOT_NEURONS = 256


def is_uniform(weights: Matrix, biases: NDArray[np.generic]) -> bool:
    """No biases, and weights of one size: such a network has a single scale of energy."""
    values = stored_values(weights)
    size = max(values.max(initial=0), -values.min(initial=0))
    return not biases.any() and bool(((values == size) | (values == -size) | (values == 0)).all())


def temperature_range(network: BipolarNetwork) -> tuple[float, float]:
    """Those of a spin glass of these weights, lowered to suit its own local minima."""
    if not stored_values(network.weights).any():
        return _FROZEN, _FROZEN
    uniform = is_uniform(network.weights, network.biases)
    hot, cold = _as_a_glass(network, uniform)
    if uniform:
        return hot, cold
    if (barriers := _barriers(network, hot, cold)).size:
        hot = min(hot, math.sqrt(np.square(barriers).mean()) / 2)
        cold = min(cold, float(np.quantile(barriers, 0.03)) / 6)
    return max(hot, cold), cold


def sparse_range(network: BipolarNetwork, sweeps: int) -> tuple[float, float]:
    """For the sparse array, and a network that `is_uniform`.

    A dense network is frozen long before its single weights count. Long anneals of a sparse one
    all fall into the same valley unless they start below the freezing point.
    """
    hot, cold = temperature_range(network)
    degrees = (network.weights != 0).sum(axis=1)
    if not degrees.any():
        return hot, cold
    size = float(np.abs(stored_values(network.weights)).max())
    cold = max(cold, 0.05 * size * math.sqrt(np.quantile(degrees[degrees > 0], 0.1)))
    if sweeps >= _LONG_ANNEAL and 8 * degrees.mean() < network.neurons:
        hot *= 0.65
    return hot, cold


def trial(job: AnyJob) -> Results:
    """Runs on the model that serve to choose settings. Ctrl-C leaves no answer to give."""
    return uninterrupted(run_model(job, threads=1))


def _as_a_glass(network: BipolarNetwork, uniform: bool) -> tuple[float, float]:
    """Hot is about where a spin glass of these weights freezes; cold is below its small fields."""
    magnitudes = np.abs(stored_values(network.weights).astype(np.float32))
    squares = with_values(network.weights, np.square(magnitudes))
    # Each neuron's root-mean-square field over random states.
    spreads = np.sqrt(squares.sum(axis=1, dtype=np.float64))
    spreads = spreads[spreads > 0]
    usual = magnitudes.max() if uniform else np.median(magnitudes[magnitudes > 0])
    colds = [0.08 * np.quantile(spreads, 0.1), 0.3 * usual]
    # Where heavy penalties hide a light objective, it shows in the fields with every neuron off.
    if (lone := np.abs(network.base_fields[network.base_fields != 0])).size:
        colds.append(0.15 * np.median(lone))
    return 0.5 * math.sqrt(np.square(spreads).mean()), float(min(colds))


def _barriers(network: BipolarNetwork, hot: float, cold: float) -> NDArray[np.float64]:
    """The fields that hold the neurons in place, after a few short anneals."""
    runs = max(_PILOT_NEURONS // network.neurons, 1)
    settings = BipolarSettings(runs=runs, settle=_PILOT_SWEEPS).cooled(hot, cold, _PILOT_SWEEPS)
    states = trial(Job(network, settings))["state"].T.astype(np.int64)
    held = states * (network.weights @ states + network.biases[:, None])
    return np.asarray(held[held > 0], np.float64)
