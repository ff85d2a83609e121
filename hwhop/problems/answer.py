"""What every command and public function returns."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hwhop.spec.job import Results

_COUNTERS = ("sweeps", "steps", "flips", "clocks")


@dataclass(frozen=True, eq=False)
class Answer:
    """`values` are the command's JSON keys, and also attributes: `answer.tour`.

    A subclass gives their types as bare annotations. `ok` is false when there is no valid answer,
    and the command then exits with `failure_status`. `plot` draws on a Matplotlib figure.
    """

    python_only: ClassVar[tuple[str, ...]] = ()
    """Values that are left out of the JSON."""

    values: dict[str, Any]
    text: str
    ok: bool = True
    plot: Callable[[Any], None] | None = field(default=None, repr=False)
    results: Results | None = field(default=None, repr=False)
    failure_status: int = field(default=1, repr=False)

    if not TYPE_CHECKING:  # Or a type checker would accept any attribute.

        def __getattr__(self, name: str) -> Any:
            try:
                return self.__dict__["values"][name]
            except KeyError:
                raise AttributeError(f"this answer has no {name!r}") from None

    def __dir__(self) -> Iterable[str]:
        return [*super().__dir__(), *self.values]

    def __str__(self) -> str:
        return self.text


class Solution(Answer):
    """The answer to a problem. Its counters cover all runs, as far as the array keeps them."""

    results: Results
    state: NDArray[np.int8]
    notes: list[str]
    sweeps: int
    flips: int
    clocks: int
    """Only from the Verilog or a board."""
    interrupted: bool
    """Only after Ctrl-C."""
    energy_trace: NDArray[np.float64]
    """Only if asked for: rows of a sweep's number and the energy after it."""


if TYPE_CHECKING:

    class AnySolution(Solution):
        """The answer to whichever problem a saved file holds."""

        def __getattr__(self, name: str) -> Any: ...

else:
    AnySolution = Solution


def state_text(state: ArrayLike) -> str:
    """One character a neuron: 1 where it is positive."""
    return np.where(np.asarray(state).ravel() > 0, b"1", b"0").tobytes().decode()


def plural(number: int, noun: str) -> str:
    """Such as "1 step" or "2,048 steps"."""
    return f"{number:,} {noun}" if number == 1 else f"{number:,} {noun}s"


def work_done(results: Results) -> dict[str, int]:
    """Sweeps, steps, flips and clocks over all runs, as far as the backend counts them."""
    return {name: int(results[name].sum()) for name in _COUNTERS if name in results}
