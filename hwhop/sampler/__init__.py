"""dimod samplers that run on the model, on the Verilog or on a board."""

from hwhop.sampler.annealing import HopfieldSampler
from hwhop.sampler.base import DEFAULT_SWEEPS
from hwhop.sampler.boltzmann import BoltzmannSampler

__all__ = ["DEFAULT_SWEEPS", "BoltzmannSampler", "HopfieldSampler"]
