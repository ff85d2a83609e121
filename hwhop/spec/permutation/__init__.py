"""The permutation array: N × N neurons that flip together, so that every state is a tour."""

from hwhop.spec.kinds import Kind
from hwhop.spec.permutation.design import PermutationDesign
from hwhop.spec.permutation.network import PermutationJob, PermutationNetwork, PermutationSettings

KIND = Kind(PermutationNetwork, PermutationSettings, PermutationDesign)

__all__ = [
    "KIND",
    "PermutationDesign",
    "PermutationJob",
    "PermutationNetwork",
    "PermutationSettings",
]
