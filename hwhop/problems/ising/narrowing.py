"""Choosing the size of the penalties by trial runs, which are judged by the true energy."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hwhop.problems.ising.penalties import Split
from hwhop.problems.ising.rounding import Rounded, rounded
from hwhop.spec.bipolar.quantise import common_step

_RUNGS = 7
"""The sizes of penalty that are tried first, evenly spaced on a log scale."""
_REFINEMENTS = (1.5, 1.2)
"""Then the best size is tried larger and smaller by each of these ratios in turn."""
USUAL_TRIALS = _RUNGS + 2 * len(_REFINEMENTS)
"""For each split."""

Judge = Callable[[Rounded], NDArray[np.float64]]
"""The true energies that trial runs of a rounded network reach."""


@dataclass(frozen=True, eq=False)
class Candidate:
    """Without `split`, the penalties are as they came."""

    rounded: Rounded
    energies: NDArray[np.float64]
    split: Split | None = None
    size: float = np.inf

    def notes(self) -> tuple[str, ...]:
        changes = []
        if self.split and self.size < (largest := self.split.sizes.max()):
            changes.append(f"narrowed penalties from steps of {largest:.6g} to {self.size:.3g}")
        if self.split and self.split.fixed:
            changes.append(f"held {self.split.fixed} of the highest slack bits at 0")
        if not changes:
            return (self.rounded.note(),)
        narrowing = (
            f"{' and '.join(changes)}, which did best in trial runs on the model; that can move "
            "the optimum, so runs are ranked by their true value"
        )
        exactly = f"the narrowed weights fit {self.rounded.network.weight_bits} bits exactly"
        return narrowing, self.rounded.note() if self.rounded.loss.error else exactly


def narrowed(
    plain: Rounded, splits: list[Split], weight_bits: int | None, judge: Judge, *, runs: int | None
) -> Candidate:
    """The best of `plain` and of `splits` with penalties of many sizes.

    Among those whose mean energy is no worse than `plain`'s, it is the one that is expected to give
    the lowest energy in `runs` new runs. If `runs` is None the job will repeat the trial's own
    runs, so the lowest energy of the trial decides.
    """
    tried = [Candidate(plain, judge(plain))]

    def attempt(split: Split, sizes: Iterator[float]) -> None:
        for size in sizes:
            if not any(other.split is split and other.size == size for other in tried):
                network = rounded(split.narrowed(size), weight_bits, exact=size)
                # A board that holds the plain network must hold the narrowed one.
                if network.network.weight_bits > plain.network.weight_bits:
                    network = rounded(network.real, plain.network.weight_bits, exact=size)
                tried.append(Candidate(network, judge(network), split, size))

    for split in splits:
        low, ample, safe = split.plausible_sizes()
        ample = min(ample, split.sizes.max())
        ladder = np.geomspace(ample, min(low, ample / 4), _RUNGS)
        attempt(split, _tidy(split, [safe, *ladder]))
    for ratio in _REFINEMENTS:
        if (best := _best(tried, runs)).split is not None:
            attempt(best.split, _tidy(best.split, [best.size * ratio, best.size / ratio]))
    best = _best(tried, runs)
    return best if plain.loss.error or _clearly_beats(best, tried[0], runs) else tried[0]


def _clearly_beats(best: Candidate, plain: Candidate, runs: int | None) -> bool:
    """Whether its lead is more than chance would give the best of a dozen equal candidates."""
    ours, theirs = best.energies[:, None], plain.energies
    if runs is None and ours.min() < theirs.min():
        return True
    # Over all pairs of runs, the share won less the share lost.
    lead = np.sign(theirs - ours).mean()
    return bool(lead > min(2 / np.sqrt(len(theirs)), 0.75))


def _tidy(split: Split, sizes: list[float]) -> Iterator[float]:
    """Sizes of three significant bits, in the objective's own unit, so that they round exactly."""
    unit = common_step(split.objective, np.abs(split.objective).max() / 2**15) or 1.0
    for size in sizes:
        fraction, exponent = np.frexp(size / unit)
        yield float(min(unit * np.ldexp(np.rint(8 * fraction) / 8, exponent), split.sizes.max()))


def _best(tried: list[Candidate], runs: int | None) -> Candidate:
    """See `narrowed`. A tie goes to the largest penalties."""
    # Ranks weigh a broken constraint as a bad run, however large its penalty.
    pool = np.sort(np.concatenate([candidate.energies for candidate in tried]))

    def badness(candidate: Candidate) -> tuple[float, ...]:
        energies = candidate.energies
        if runs is None:
            return energies.min(), -np.mean(energies == energies.min()), -candidate.size
        # All whose mean is at least as good as the plain network's tie on this.
        no_harm = max(energies.mean(), tried[0].energies.mean())
        # The chance that each trial run is the best of some that are drawn from them.
        draws = min(runs, max(len(energies) // 3, 1))
        chances = -np.diff(np.linspace(1, 0, len(energies) + 1) ** draws)
        rank = round(float(chances @ np.searchsorted(pool, np.sort(energies))), 1)
        return no_harm, rank, np.searchsorted(pool, energies).mean(), -candidate.size

    return min(tried, key=badness)
