"""The sparse array: ±1 neurons joined by edges, which stream past many replicas at once."""

from hwhop.spec.kinds import Kind
from hwhop.spec.sparse.design import SparseDesign
from hwhop.spec.sparse.network import SparseNetwork
from hwhop.spec.sparse.settings import SparseSettings

KIND = Kind(SparseNetwork, SparseSettings, SparseDesign)

__all__ = ["KIND", "SparseDesign", "SparseNetwork", "SparseSettings"]
