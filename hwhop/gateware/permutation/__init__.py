"""The permutation array: a pipeline that judges moves, a mover, and their control."""

from hwhop.gateware.permutation.engine import PermutationEngine

ENGINE = PermutationEngine

__all__ = ["ENGINE", "PermutationEngine"]
