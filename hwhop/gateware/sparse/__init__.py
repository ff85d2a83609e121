"""The sparse array's gateware."""

from hwhop.gateware.sparse.engine import SparseEngine

ENGINE = SparseEngine
