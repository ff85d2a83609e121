"""Weight bits, temperatures and effort for any Ising network, by rules that scale with it."""

import math
from dataclasses import replace

import numpy as np

from hwhop.spec.annealing import COUNT_BITS, TEMPERATURE_STEPS
from hwhop.spec.bipolar.network import BipolarNetwork, bias_bits
from hwhop.spec.bipolar.quantise import Loss, quantise
from hwhop.spec.bipolar.settings import BipolarSettings
from hwhop.spec.errors import InputError
from hwhop.spec.layout import MAX_WEIGHT_BITS, MIN_WEIGHT_BITS
from hwhop.spec.network import Network, stored_values, with_values

MAX_STATE_BYTES = 1 << 30

_DEFAULT_NANOSECONDS = 1.5e9


def quantise_faithfully(network: Network, weight_bits: int | None) -> tuple[BipolarNetwork, Loss]:
    """Without `weight_bits`: the fewest that lose nothing, or else the most that there are."""
    if weight_bits is not None:
        return quantise(network, weight_bits)
    fixed, loss = quantise(network, MAX_WEIGHT_BITS)
    weight = int(np.abs(stored_values(fixed.weights)).max(initial=0)).bit_length() + 1
    bias = int(np.abs(fixed.biases).max()).bit_length() + 1 - bias_bits(fixed.neurons, 0)
    bits = max(weight, bias, MIN_WEIGHT_BITS)
    return replace(fixed, weight_bits=bits), replace(loss, weight_bits=bits)


def anneal_settings(
    network: BipolarNetwork,
    *,
    seed: int,
    runs: int,
    sweeps: int,
    schedule: str | None = None,
    temperatures: tuple[float, float] | None = None,
) -> BipolarSettings:
    settings = BipolarSettings(seed=seed, runs=runs, schedule=schedule or usual_schedule(network))
    if runs * network.neurons > MAX_STATE_BYTES:
        raise InputError(
            f"the states of {runs:,} runs would fill more than {MAX_STATE_BYTES >> 30} GiB; "
            f"use up to {MAX_STATE_BYTES // network.neurons:,} runs, and more sweeps"
        )
    hot, cold = temperatures or temperature_range(network)
    return settings.annealed(hot, cold, sweeps)


def temperature_range(network: BipolarNetwork) -> tuple[float, float]:
    """From where a spin glass of these weights freezes, to below the small steps of energy."""
    magnitudes = np.abs(stored_values(network.weights).astype(np.float32))
    if not magnitudes.any():
        return 0.1, 0.1
    squares = with_values(network.weights, np.square(magnitudes))
    spreads = np.sqrt(squares.sum(axis=1, dtype=np.float64))
    spreads = spreads[spreads > 0]
    colds = [0.08 * np.quantile(spreads, 0.1), 0.3 * np.median(magnitudes[magnitudes > 0])]
    # Where heavy penalties hide a light objective, it shows in the fields with every neuron off.
    if (lone := np.abs(network.base_fields[network.base_fields != 0])).size:
        colds.append(0.15 * np.median(lone))
    return 0.5 * math.sqrt(np.square(spreads).mean()), float(min(colds))


def effort(network: BipolarNetwork, schedule: str) -> tuple[int, int]:
    """Runs and sweeps that grow with the problem, up to a few seconds on one core."""
    alone, together = _sweep_nanoseconds(network, schedule)
    affordable = _DEFAULT_NANOSECONDS / min(alone, together)
    fewest, most = 64 if together < alone else 2, 32 if network.neurons <= 128 else 128
    runs = min(max(1 << int(affordable / 1000).bit_length() >> 1, fewest), most)
    sweeps = max(min(network.neurons**1.5, affordable / runs), 256)
    return runs, TEMPERATURE_STEPS * round(sweeps / TEMPERATURE_STEPS)


def doubled(network: BipolarNetwork, settings: BipolarSettings) -> BipolarSettings | None:
    """Twice the runs of twice the sweeps, if that stays within the same few seconds."""
    runs, sweeps = 2 * settings.runs, 2 * settings.sweeps
    if runs * sweeps * min(_sweep_nanoseconds(network, settings.schedule)) > _DEFAULT_NANOSECONDS:
        return None
    return replace(
        settings, runs=runs, sweeps=sweeps, hold=min(2 * settings.hold, 2**COUNT_BITS - 1)
    )


def _sweep_nanoseconds(network: BipolarNetwork, schedule: str) -> tuple[float, float]:
    """The model's time for a sweep, as it follows one run's flips or makes 64 runs at once."""
    neurons, weights = network.neurons, np.count_nonzero(stored_values(network.weights))
    alone = 20 + neurons * (3 + min(neurons / 500, weights / neurons / 10))
    together = (200 + 6 * neurons + weights * (1 + (network.weight_bits > 8)) / 2) / 64
    return alone, together if schedule == "sequential" else math.inf


def usual_schedule(network: BipolarNetwork) -> str:
    """Along a chain, a sequential sweep pushes each fault ahead of it and never mends one."""
    degrees = (network.weights != 0).sum(axis=1)
    chained = np.count_nonzero((degrees == 2) & (network.biases == 0))
    return "random" if 4 * chained > np.count_nonzero(degrees) else "sequential"
