"""The sparse array: ±1 neurons joined by edges, which stream past many replicas at once."""

from hwhop.spec.sparse.network import SparseNetwork
from hwhop.spec.sparse.settings import SparseSettings

__all__ = ["SparseNetwork", "SparseSettings"]
