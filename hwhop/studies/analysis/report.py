"""Everything that `hwhop analyze` finds out, as values and as text."""

import math
from collections import Counter
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from hwhop.problems.answer import state_text
from hwhop.problems.recall.patterns import Signs
from hwhop.spec.bipolar import BipolarNetwork
from hwhop.spec.network import dense
from hwhop.studies.analysis.attractors import Attractors, classify, synchronous_step
from hwhop.studies.analysis.curves import HEBB_CAPACITY, Point, Recipe, perfect_capacity
from hwhop.studies.analysis.groups import permute_states
from hwhop.studies.analysis.symmetry import Group, pattern_symmetries, weight_symmetries

_MOST_PRINTED, _WIDEST_STATE = 12, 36


@dataclass(frozen=True)
class Section:
    values: dict[str, Any]
    lines: list[str]


def stability(network: BipolarNetwork, patterns: Signs, names: tuple[str, ...]) -> Section:
    wrong = (synchronous_step(network, patterns) != patterns).sum(axis=1)
    unstable = np.flatnonzero(wrong)
    lines = [f"Stable patterns: {len(patterns) - len(unstable)} of {len(patterns)}"]
    for index in unstable[:_MOST_PRINTED]:
        name = f" ({names[index]})" if names and names[index] else ""
        lines.append(f"  pattern {index}{name} has {wrong[index]} unstable bits")
    lines += _more(len(unstable))
    return Section({"stable": (wrong == 0).tolist(), "unstable_bits": wrong.tolist()}, lines)


def landscape(
    network: BipolarNetwork, found: Attractors, patterns: Signs | None, listed: int
) -> Section:
    """The counts cover every attractor, and the list the `listed` largest."""
    cyclic, entries = found.cyclic, []
    energies = network.scale * network.energy(found.states[:listed]) + network.offset
    for index, energy in enumerate(energies.tolist()):
        state = found.states[index]
        kind, parts = ("fixed point", []) if patterns is None else classify(state, patterns)
        if cyclic[index]:
            kind, parts = "2-cycle", []
        states = (state, found.partners[index]) if cyclic[index] else (state,)
        entries.append(
            {
                "states": [state_text(state) for state in states],
                "kind": kind,
                "patterns": parts,
                "basin": int(found.basins[index]),
                "energy": None if cyclic[index] else energy,
            }
        )
    fixed, in_cycles = int((~cyclic).sum()), int(found.basins[cyclic].sum())
    values: dict[str, Any] = {
        "exhaustive": found.exhaustive,
        "starts": found.starts,
        "fixed_points": fixed,
        "two_cycles": int(cyclic.sum()),
        "starts_in_cycles": in_cycles,
        "attractors": entries,
    }
    origin = f"all {found.starts:,}" if found.exhaustive else f"a sample of {found.starts:,}"
    lines = [
        f"Attractors, from {origin} states: {fixed:,} fixed points and {cyclic.sum():,} 2-cycles",
        f"  {in_cycles:,} states end in a cycle",
    ]
    if patterns is not None:
        values["basins"] = found.basins_of(patterns)
        stored = len({p.tobytes() for p, b in zip(patterns, values["basins"], strict=True) if b})
        values["spurious"] = fixed - stored
        lines.append(f"  {fixed - stored:,} fixed points are spurious")
    if unsettled := found.starts - int(found.basins.sum()):
        lines.append(f"  {unsettled:,} states had not settled at the limit on sweeps")
    lines.append(f"  {'basin':>10}  {'kind':<22} state")
    lines += [_entry_line(entry) for entry in entries[:_MOST_PRINTED]]
    return Section(values, lines + _more(len(cyclic), min(listed, _MOST_PRINTED)))


def _entry_line(entry: dict[str, Any]) -> str:
    kind = " ".join([entry["kind"], *map(str, entry["patterns"])])
    room = _WIDEST_STATE // len(entry["states"])
    states = [
        state if len(state) <= room else state[: room - 3] + "..." for state in entry["states"]
    ]
    return f"  {entry['basin']:>10,}  {kind:<22} {' '.join(states)}"


def _more(count: int, shown: int = _MOST_PRINTED) -> list[str]:
    return [f"  and {count - shown:,} more"] if count > shown else []


def symmetry(
    network: BipolarNetwork, patterns: Signs | None, schedule: str, found: Attractors
) -> Section:
    of_weights = weight_symmetries(network)
    values: dict[str, Any] = {"weights": _group_values(of_weights)}
    lines = ["Permutation symmetry", f"  of the weights: {_group_text(of_weights)}"]
    if patterns is None:
        return Section({"symmetry": values}, lines)
    group, orbits = pattern_symmetries(patterns)
    obstacles = {
        f"the group splits the patterns into {len(orbits)} orbits": len(orbits) > 1,
        "only synchronous update treats all neurons alike": schedule != "synchronous",
        "the weights lack a symmetry of the patterns": not _preserves(group, network),
    }
    obstacle = next((reason for reason, present in obstacles.items() if present), None)
    values |= {
        "patterns": _group_values(group),
        "orbits": orbits,
        "equal_basins_assured": obstacle is None,
    }
    lines += [
        f"  of the patterns: {_group_text(group)}",
        f"  equal basins are not assured: {obstacle}"
        if obstacle
        else "  the group carries any pattern to any other, so their basins must be equal",
    ]
    if found.exhaustive:
        sizes = Counter(found.basins_of(patterns)).most_common(4)
        lines.append("  measured basins: " + ", ".join(f"{n} of {size:,}" for size, n in sizes))
    return Section({"symmetry": values}, lines)


def _preserves(group: Group, network: BipolarNetwork) -> bool:
    weights, neurons = dense(network.weights), np.arange(network.neurons)
    for generator in group.generators(network.neurons):
        moved = generator != neurons
        images = permute_states(weights[moved], generator)
        if (images != weights[generator[moved]]).any():
            return False
        if (network.biases != network.biases[generator]).any():
            return False
    return True


def _group_values(group: Group) -> dict[str, Any]:
    return {
        # Python refuses to write, or read back, a number of thousands of digits.
        "order": group.order if group.order < 10**1000 else None,
        "log10_order": math.log10(group.order),
        "generators": [move.tolist() for move in group.moves],
        "interchangeable": [members.tolist() for members in group.twins],
    }


def _group_text(group: Group) -> str:
    order = f"{group.order:,}" if group.order < 10**15 else f"10^{math.log10(group.order):.1f}"
    twins = f"; {sum(map(len, group.twins)):,} neurons have twins that they can be swapped with"
    return f"a group of order {order}" + (twins if group.twins else "")


def curves(recipe: Recipe, neurons: int, capacity: list[Point], noise: list[Point]) -> Section:
    """`capacity` was measured on `neurons` neurons."""
    lines = [
        f"Capacity: random patterns on {neurons} neurons, by the {recipe.rule} rule",
        f"  Hebb's rule holds {HEBB_CAPACITY * neurons:.1f} (0.138 N), "
        f"and {perfect_capacity(neurons):.1f} (N / 4 ln N) without a wrong bit",
        *_curve_lines("patterns", capacity),
        "",
        "Noise: the given patterns, from cues with some bits flipped",
        *_curve_lines("flipped", noise),
    ]
    values = {"capacity": capacity, "noise": noise}
    listed = {name: [asdict(point) for point in points] for name, points in values.items()}
    return Section(listed | {"capacity_neurons": neurons}, lines)


def _curve_lines(axis: str, points: list[Point]) -> list[str]:
    rows = [
        f"  {getattr(p, axis):8} {p.recalled:9.2f} {p.overlap:8.3f} "
        f"{p.first_step_errors:20.4f} {p.hebb_theory:17.4f}"
        for p in points
    ]
    return [f"  {axis:>8}  recalled  overlap  wrong bits, 1st step  theory for Hebb", *rows]
