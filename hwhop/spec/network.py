"""A network with real weights, as learning rules and problems make it."""

from dataclasses import dataclass
from typing import Any, Literal, Protocol, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hwhop.spec.errors import InputError, require_choice

Matrix = Any
"""A NumPy array or a SciPy sparse array. SciPy is imported only when one is sparse."""

States = Literal["bipolar", "binary"]


class SparseMatrix(Protocol):
    def tocsr(self) -> Any: ...


MatrixLike = ArrayLike | SparseMatrix
"""What users may pass as a matrix."""


def is_sparse(matrix: Matrix) -> bool:
    return hasattr(matrix, "tocsr")


def dense(matrix: Matrix) -> NDArray[Any]:
    values: NDArray[Any] = matrix.toarray() if is_sparse(matrix) else matrix
    return values


def stored_values(matrix: Matrix) -> NDArray[Any]:
    values: NDArray[Any] = matrix.data if is_sparse(matrix) else matrix
    return values


def with_values(matrix: Matrix, values: NDArray[Any]) -> Matrix:
    """`matrix` with other numbers in the places of `stored_values(matrix)`."""
    if not is_sparse(matrix):
        return values
    return type(matrix)((values, matrix.indices, matrix.indptr), shape=matrix.shape)


def canonical(matrix: Matrix, dtype: type) -> Matrix:
    """A contiguous array, or a CSR array with sorted indices and no duplicates."""
    if not is_sparse(matrix):
        return np.ascontiguousarray(matrix, dtype)
    from scipy.sparse import csr_array

    rows = csr_array(matrix, dtype=dtype, copy=True)
    rows.sum_duplicates()
    return rows


def differ_by_rounding(
    one: NDArray[Any], other: NDArray[Any], scale: NDArray[Any]
) -> NDArray[np.bool_]:
    """Where the two differ by at most one step of a 16-bit weight whose full scale is `scale`.

    Two whole numbers were never rounded, so they get almost no tolerance.
    """
    whole = (one == np.floor(one)) & (other == np.floor(other))
    with np.errstate(invalid="ignore"):
        return np.asarray(np.abs(one - other) <= np.where(whole, 1e-9, 2.0**-15) * scale)


def asymmetric_pairs(
    weights: Matrix, *, rounding: bool = True
) -> tuple[NDArray[Any], NDArray[Any]]:
    """Each i and j for which w[i, j] and w[j, i] differ. With `rounding`, its errors are ignored.

    The lighter of the two rows sets the scale, so that heavy weights hide no fault elsewhere.
    """
    rows, columns = (weights != weights.T).nonzero()
    if not rounding or not rows.size:
        return rows, columns
    one, other = weights[rows, columns], weights[columns, rows]
    heaviest = dense(abs(weights).max(axis=1)).ravel()
    real = ~differ_by_rounding(one, other, np.minimum(heaviest[rows], heaviest[columns]))
    real &= ~(np.abs(one - other) <= 1e-9 * heaviest.max())
    return rows[real], columns[real]


def check_couplings(weights: Matrix, biases: NDArray[Any], *, rounding: bool = False) -> None:
    """Refuse weights that are not square, finite, zero on the diagonal and symmetric.

    With `rounding`, they may be as asymmetric as single precision or a text file leaves them.
    """
    shape = weights.shape
    if len(shape) != 2 or shape[0] != shape[1] or not shape[0]:
        raise InputError(f"weights must be a square matrix with at least one row, not {shape}")
    if biases.shape != shape[:1]:
        raise InputError(f"{shape[0]} neurons need {shape[0]} biases, not shape {biases.shape}")
    if not (np.isfinite(stored_values(weights)).all() and np.isfinite(biases).all()):
        raise InputError("weights and biases must be finite; replace NaN and infinite values")
    rows, columns = asymmetric_pairs(weights, rounding=rounding)
    if rows.size:
        i, j = rows[0], columns[0]
        raise InputError(
            f"weights must be symmetric, but w[{i}, {j}] = {weights[i, j]:.12g} and "
            f"w[{j}, {i}] = {weights[j, i]:.12g}; use (w + w.T) / 2"
        )
    if (loops := np.flatnonzero(weights.diagonal())).size:
        raise InputError(f"w[{loops[0]}, {loops[0]}] is not zero; set the diagonal to zero")


@dataclass(frozen=True, eq=False, init=False)
class Network:
    """E = −½ sᵀWs − bᵀs, with states ±1 ("bipolar") or 0 and 1 ("binary")."""

    weights: Matrix
    biases: NDArray[np.float64]
    states: str

    def __init__(
        self, weights: Matrix, biases: ArrayLike | None = None, states: str = "bipolar"
    ) -> None:
        require_choice("states", states, get_args(States))
        try:
            if np.iscomplexobj(weights) or np.iscomplexobj(0 if biases is None else biases):
                raise TypeError("they are complex")
            if np.ma.is_masked(weights) or np.ma.is_masked(biases):
                raise TypeError("some are masked")
            weights = canonical(weights, np.float64)
            biases = np.zeros(weights.shape[0]) if biases is None else np.array(biases, float)
        except (TypeError, ValueError) as error:
            raise InputError(
                f"weights and biases must be arrays of real numbers: {error}"
            ) from None
        check_couplings(weights, biases, rounding=True)
        # Rounding noise must not quantise to an asymmetric pair.
        object.__setattr__(self, "weights", canonical(weights / 2 + weights.T / 2, np.float64))
        object.__setattr__(self, "biases", biases)
        object.__setattr__(self, "states", states)

    @property
    def neurons(self) -> int:
        return len(self.biases)

    def energy(self, states: ArrayLike) -> NDArray[np.float64]:
        """The energy of each state on the last axis. Positive elements are on, the rest off."""
        values = np.where(np.asarray(states) > 0, 1.0, -1.0 if self.states == "bipolar" else 0.0)
        weighted_sums = (self.weights @ values.T).T
        return np.asarray(-((weighted_sums / 2 + self.biases) * values).sum(-1))
