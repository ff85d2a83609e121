"""Permutation symmetry: the cube, the Hadamard rows and the permutation theorem."""

from functools import partial
from typing import Any

import numpy as np

from hwhop.problems.answer import state_text
from hwhop.problems.recall.learning import learn
from hwhop.problems.recall.patterns import Signs, random_patterns
from hwhop.problems.recall.problem import stable_patterns
from hwhop.spec.bipolar import BipolarSettings
from hwhop.spec.job import Job
from hwhop.studies.analysis.attractors import Attractors, find_attractors, sweep_table
from hwhop.studies.analysis.curves import Recipe
from hwhop.studies.analysis.groups import (
    CUBE_ROTATIONS,
    cube_patterns,
    hadamard_patterns,
    orbit,
    permute,
    permute_states,
)
from hwhop.studies.analysis.symmetry import pattern_symmetries
from hwhop.studies.reproduce.topic import INDEPENDENT, Finding, Plot, Sample, Topic

SOURCE = "published example"
CUBE = ("10011001", "00101101", "01110001", "10001110", "11010010", "01100110")
FIRST_ROW = (0, -1, -3, 1, 1, -1, 1, -1)
TRIALS = 50

BIPOLAR, BINARY = Recipe(), Recipe(states="binary")


def study() -> Topic:
    faces = cube_patterns()
    network = BINARY.store(faces)
    found = find_attractors(network, "synchronous")
    every_state = (np.arange(256)[:, None] >> np.arange(8)) & 1
    settings = BipolarSettings(runs=256, schedule="synchronous", keep_best=False)
    return Topic(
        "Permutation symmetry",
        "Hebb's rule and synchronous update, with every state followed to its end. The cube's "
        "six faces are patterns on its eight corners.",
        [*_cube(faces, found), _hadamard(), _permutation_theorem(), _equal_basins()],
        [Plot("The basins of the cube's network.", partial(_plot_basins, found=found))],
        samples=[Sample("the cube, from all 256 states", Job(network, settings, every_state))],
    )


def _cube(faces: Signs, found: Attractors) -> list[Finding]:
    texts = sorted(map(state_text, faces))
    real = learn(faces, "hebb")
    row = np.rint(real.weights[0] * 8 / 6 * 3).astype(int).tolist()
    basins, in_cycles = found.basins[~found.cyclic].tolist(), found.basins[found.cyclic].sum()
    group, orbits = pattern_symmetries(faces)
    generators = [*map(np.array, CUBE_ROTATIONS), *group.generators(8)]
    unchanged = all((permute(real, move).weights == real.weights).all() for move in generators)
    return [
        Finding(
            "The cube's rotations carry one face to six patterns",
            SOURCE,
            " ".join(sorted(CUBE)),
            " ".join(texts),
            texts == sorted(CUBE),
        ),
        Finding(
            "The first row of their Hebb matrix, in thirds",
            SOURCE,
            str(list(FIRST_ROW)),
            str(row),
            row == list(FIRST_ROW),
        ),
        Finding(
            "The permutations that keep the set leave its Hebb matrix unchanged",
            SOURCE,
            "24 rotations",
            f"a group of order {group.order}, with {len(orbits)} orbit on the patterns",
            unchanged and group.order % 24 == 0 and len(orbits) == 1,
            "The full group also has the cube's 24 reflections.",
        ),
        Finding(
            "With 0/1 states the six are the only fixed points, and have equal basins",
            SOURCE,
            "6 basins of 13",
            f"{len(basins)} basins, of {', '.join(map(str, basins))}",
            basins == found.basins_of(faces) == [13] * 6,
        ),
        Finding(
            "The other states end in cycles", INDEPENDENT, "178", str(in_cycles), in_cycles == 178
        ),
    ]


def _hadamard() -> Finding:
    rows = hadamard_patterns(8)
    bipolar, binary = (
        int(stable_patterns(network.weights, network.biases, rows).sum())
        for network in (BIPOLAR.store(rows), BINARY.store(rows))
    )
    return Finding(
        "The seven non-constant Hadamard rows of order 8 are stable with ±1 states, not with 0/1",
        INDEPENDENT,
        "7 and 0",
        f"{bipolar} and {binary}",
        (bipolar, binary) == (7, 0),
    )


def _permutation_theorem() -> Finding:
    rng, agreed, neurons = np.random.default_rng(0), 0, 10
    powers = 1 << np.arange(neurons)
    bits = (np.arange(1 << neurons)[:, None] & powers) > 0
    for _ in range(TRIALS):
        network, q = BIPOLAR.store(random_patterns(4, neurons, rng)), rng.permutation(neurons)
        moved = permute_states(bits, q) @ powers
        steps, moved_steps = sweep_table(network, True), sweep_table(permute(network, q), True)
        agreed += bool((moved_steps[moved] == moved[steps]).all())
    return Finding(
        "The network qWqᵀ has the attractors and basins of W, permuted by q",
        "theorem",
        "always",
        f"every step of all 1,024 states agreed, in {agreed} of {TRIALS} random networks",
        agreed == TRIALS,
    )


def _equal_basins() -> Finding:
    rng, equal, stable = np.random.default_rng(1), 0, 0
    for _ in range(TRIALS):
        # Blocks of four neurons turn together, which gives orbits small enough to store.
        turn = rng.permutation(16).reshape(4, 4)
        generator = np.roll(turn, 1, axis=1).ravel()[np.argsort(turn.ravel())]
        patterns = orbit(random_patterns(1, 16, rng), [generator])
        basins = find_attractors(BIPOLAR.store(patterns), "synchronous").basins_of(patterns)
        equal += len(set(basins)) == len(set(patterns.sum(axis=1))) == 1
        stable += basins[0] > 0
    return Finding(
        "Patterns in one orbit have as many ones, are stable together and have equal basins",
        "theorem",
        "always",
        f"in {equal} of {TRIALS} random orbits on 16 neurons, of which {stable} were stable",
        equal == TRIALS and stable > 0,
    )


def _plot_basins(figure: Any, found: Attractors) -> None:
    figure.set_size_inches(9, 2.6)
    axes, places = figure.add_subplot(), np.arange(len(found.basins))
    for chosen, label in (
        (~found.cyclic, "fixed points: the six faces"),
        (found.cyclic, "2-cycles"),
    ):
        axes.bar(places[chosen], found.basins[chosen], label=label)
    axes.axhline(13, color="black", linestyle="--", linewidth=1, label="13, as published")
    axes.set(xlabel="attractors, largest first", ylabel="states in the basin", xticks=[])
    axes.legend(fontsize=8)
