"""Whether a memory holds too many patterns, found by trying noisy cues on the model."""

from dataclasses import dataclass

from hwhop.backends.choice import Backend
from hwhop.problems.recall.cues import Memory, fields
from hwhop.problems.recall.patterns import Signs, in_turn, with_noise
from hwhop.problems.recall.problem import RecallProblem
from hwhop.spec.bipolar import BipolarNetwork, BipolarSettings
from hwhop.spec.job import Job, uninterrupted

TRIAL_NOISE = 0.1
_TRIAL_CUES = 200
_OVERLOADED_BELOW = 0.7
"""The share of the trial's cues that must come back."""
_MOST_LOAD = 0.6
"""Patterns per neuron, beyond which no rule passes the trial."""
_PROJECTION_LOAD = 0.35
_FEWEST_BITS = {"perceptron": 6, "trained": 3}
"""With fewer, a rule holds much less. The other rules need 4."""


@dataclass(frozen=True)
class Trial:
    unstable: int
    """How many patterns are not fixed points."""
    recalled: float = 1
    """The share of noisy cues that came back; 1 if none was tried."""


def count_unstable(network: Memory, rows: Signs) -> int:
    return int(((fields(network, rows) >= 0) != (rows > 0)).any(axis=1).sum())


def try_cues(network: BipolarNetwork, rows: Signs) -> Trial:
    """A cue comes back if it ends on a pattern that was as near to it as its own."""
    sources = in_turn(rows, _TRIAL_CUES)
    cues = with_noise(sources, TRIAL_NOISE)
    settings = BipolarSettings(runs=_TRIAL_CUES, keep_best=False)
    ends = uninterrupted(Backend(threads=1).run(Job(network, settings, cues)))["state"]
    stored = set(map(bytes, rows))
    as_near = (ends != cues).sum(axis=1) <= (sources != cues).sum(axis=1)
    recalled = as_near & [bytes(end) in stored for end in ends]
    return Trial(count_unstable(network, rows), float(recalled.mean()))


def overload_notes(problem: RecallProblem, network: Memory, trial: Trial) -> list[str]:
    if trial.unstable:
        sign = f"{trial.unstable} of {len(problem.rows)} patterns are not stable"
    elif trial.recalled < _OVERLOADED_BELOW:
        sign = f"only {trial.recalled:.0%} of cues with {TRIAL_NOISE:.0%} flipped come back"
    else:
        return []
    return [f"the memory is overloaded: {sign}; try {' or '.join(_cures(problem, network))}"]


def _cures(problem: RecallProblem, network: Memory) -> list[str]:
    if not isinstance(network, BipolarNetwork):
        other_rule = [] if problem.rule == "projection" else ["--rule projection"]
        return ["a larger --radius", *other_rule]
    load, bits = len(problem.rows) / network.neurons, network.weight_bits
    cures = []
    if problem.rule != "trained":
        cures.append("--rule trained")
    if problem.rule in ("hebb", "storkey", "palimpsest") and load <= _PROJECTION_LOAD and bits > 3:
        cures.append("--rule projection")
    if problem.keep is not None:
        cures.append("a larger --keep")
    if bits < _FEWEST_BITS.get(problem.rule, 4) and problem.rule != "hebb":
        cures.append("--weight-bits 8")
    if load > _MOST_LOAD or not cures:
        cures.append("fewer or larger patterns")
    return cures
