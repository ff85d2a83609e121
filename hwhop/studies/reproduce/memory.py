"""Associative memory: Hebb's rule against load and noise, and the other rules beside it."""

from functools import partial
from typing import Any

import numpy as np

from hwhop.backends.model import run_model
from hwhop.problems.recall.patterns import random_patterns, with_noise
from hwhop.problems.recall.problem import stable_patterns
from hwhop.problems.recall.task import recall_task
from hwhop.spec.bipolar import BipolarSettings
from hwhop.spec.bipolar.settings import Outcome
from hwhop.spec.job import Job, Results, uninterrupted
from hwhop.studies.analysis.attractors import descend
from hwhop.studies.analysis.curves import (
    HEBB_CAPACITY,
    Point,
    Recipe,
    mean_point,
    perfect_capacity,
    random_trials,
)
from hwhop.studies.reproduce.memory_rules import NEURONS, SETS, TOLERANCE, agrees, compare_rules
from hwhop.studies.reproduce.topic import INDEPENDENT, Finding, Plot, Sample, Topic, figures

REPORT = "Naukudkar, Borkar and Gavit"
LOADS = (10, 12, 13, 14, 16, 20, 24)
REPORTED_BY_LOAD = (1.00, 0.92, 0.85, 0.71, 0.62, 0.30, 0.21)
COMPUTED_BY_LOAD = (0.96, 0.90, 0.87, 0.78, 0.68, 0.38, 0.18)
FLIPS = (5, 10, 15, 20)
REPORTED_BY_FLIPS = (0.66, 0.64, 0.58, 0.36)
COMPUTED_BY_FLIPS = (0.95, 0.94, 0.93, 0.87)

HEBB = Recipe()


def study() -> Topic:
    by_load = [random_trials(HEBB, NEURONS, count, 0, SETS) for count in LOADS]
    by_flips = [mean_point(random_trials(HEBB, NEURONS, 10, flips, SETS)) for flips in FLIPS]
    large = [
        random_trials(HEBB, 1000, count, 0, 1)[0] for count in (100, 120, 138, 150, 165, 180, 200)
    ]
    rule_findings, rule_plots = compare_rules()
    patterns = random_patterns(10, NEURONS, np.random.default_rng(0))
    return Topic(
        "Associative memory",
        f"Random patterns on {NEURONS} neurons, with 8-bit weights and sequential update, and "
        f"means over {SETS} pattern sets, unless a row says otherwise.",
        [
            *_dynamics(),
            *_capacity(by_load, large),
            *_noise(by_flips),
            *_spurious(),
            *rule_findings,
        ],
        [
            Plot(
                "Hebb's rule against load and against noise.",
                partial(_plot_hebb, by_load=by_load, by_flips=by_flips),
            ),
            *rule_plots,
        ],
        samples=[
            Sample(
                f"10 noisy cues, {rule} rule, {schedule} update",
                recall_task(patterns, rule=rule, schedule=schedule, noise=0.2).job,
            )
            for rule, schedule in (
                ("hebb", "synchronous"),
                ("palimpsest", "random"),
                ("trained", "sequential"),
            )
        ],
    )


def _dynamics() -> list[Finding]:
    network = HEBB.store(random_patterns(20, NEURONS, np.random.default_rng(1)))

    def descents(schedule: str, *, trace: bool = False) -> Results:
        job = Job(network, BipolarSettings(runs=500, schedule=schedule))
        return uninterrupted(run_model(job, trace=trace))

    traces = descents("random", trace=True).traces
    steps = np.concatenate([np.diff(trace[:, 2]) for trace in traces])
    ends = descents("synchronous")["outcome"]
    fixed, cycles = ((ends == outcome).sum() for outcome in (Outcome.STABLE, Outcome.TWO_CYCLE))
    return [
        Finding(
            "The energy never rises under asynchronous update",
            "Hopfield 1982",
            "no rise",
            f"{(steps > 0).sum()} rises in {len(steps):,} flips",
            bool((steps <= 0).all()),
        ),
        Finding(
            "Synchronous update ends in a fixed point or a 2-cycle",
            "theorem",
            "always",
            f"{fixed} fixed points and {cycles} 2-cycles in {len(ends)} runs",
            bool(fixed + cycles == len(ends)),
        ),
    ]


def _capacity(by_load: list[list[Point]], large: list[Point]) -> list[Finding]:
    means = [mean_point(points) for points in by_load]
    shares = [point.recalled for point in means]
    spread = [np.std([point.recalled for point in points]) for points in by_load]
    claim = f"Share of patterns recalled exactly with {', '.join(map(str, LOADS))} stored"
    collapse = next((point.patterns for point in large if point.overlap < 0.9), 1000)
    safe = int(perfect_capacity(NEURONS))
    perfect = np.mean([p.recalled == 1 for p in random_trials(HEBB, NEURONS, safe, 0, SETS)])
    heavy = means[-1]
    return [
        Finding(
            claim,
            REPORT,
            figures(REPORTED_BY_LOAD),
            figures(shares),
            bool((np.abs(np.subtract(shares, REPORTED_BY_LOAD)) <= 2 * np.array(spread)).all()),
            "Taken to hold within two standard deviations of a single pattern set.",
        ),
        agrees(claim, COMPUTED_BY_LOAD, shares),
        Finding(
            "Hebb's rule holds about 0.138 N patterns (N = 1,000, one set a load)",
            "Amit, Gutfreund and Sompolinsky 1985",
            f"{HEBB_CAPACITY * 1000:.0f} patterns",
            "overlap " + ", ".join(f"{p.overlap:.2f} at {p.patterns}" for p in large),
            138 <= collapse <= 180,
            "Taken to hold if the overlap falls below 0.9 between 138 and 180 patterns: "
            "a finite network collapses a little later than the limit of large N.",
        ),
        Finding(
            "Below N / (4 ln N) patterns, every one is recalled perfectly",
            "McEliece, Posner, Rodemich and Venkatesh 1987",
            f"nearly always, with {safe} patterns",
            f"in {perfect:.0%} of the sets",
            bool(perfect >= 0.95),
        ),
        Finding(
            f"A bit is unstable with probability ½ erfc √(N / 2P), here with P = {heavy.patterns}",
            "signal against Gaussian crosstalk",
            f"{heavy.hebb_theory:.4f}",
            f"{heavy.first_step_errors:.4f}",
            abs(heavy.first_step_errors / heavy.hebb_theory - 1) < 0.15,
            "Taken to hold within 15%: the formula counts P patterns of crosstalk, not P − 1.",
        ),
    ]


def _noise(by_flips: list[Point]) -> list[Finding]:
    shares = [point.recalled for point in by_flips]
    rng, singles = np.random.default_rng(2), []
    for seed in range(SETS):
        patterns = random_patterns(10, NEURONS, rng)
        wanted = patterns.repeat(20, axis=0)
        ends = descend(HEBB.store(patterns), with_noise(wanted, 0.1, seed), HEBB.schedule)
        singles += (ends == wanted).all(axis=1).reshape(10, 20).mean(axis=1).tolist()
    poor = np.mean(np.array(singles) <= REPORTED_BY_FLIPS[1])
    claim = f"Share recovered, of 10 patterns, with {', '.join(map(str, FLIPS))} bits flipped"
    return [
        Finding(
            claim,
            REPORT,
            figures(REPORTED_BY_FLIPS),
            figures(shares),
            bool(np.allclose(shares, REPORTED_BY_FLIPS, rtol=0, atol=TOLERANCE)),
            "The report tried one pattern of one set, and single patterns vary widely: with 10 "
            f"bits flipped, {poor:.0%} of {len(singles)} patterns here did as poorly as that one.",
        ),
        agrees(claim, COMPUTED_BY_FLIPS, shares),
    ]


def _spurious() -> list[Finding]:
    rng, negatives, mixtures = np.random.default_rng(3), 0, 0
    for _ in range(SETS):
        patterns = random_patterns(3, NEURONS, rng)
        network, trials = HEBB.store(patterns), [-patterns[0], np.sign(patterns.sum(axis=0))]
        negative, mixture = stable_patterns(network.weights, network.biases, np.array(trials))
        negatives, mixtures = negatives + int(negative), mixtures + int(mixture)
    return [
        Finding(
            "Negated patterns and odd mixtures are spurious attractors (3 patterns)",
            "Amit, Gutfreund and Sompolinsky 1985",
            "both are stable",
            f"the negative in {negatives} of {SETS} sets, the mixture in {mixtures}",
            min(negatives, mixtures) >= 0.9 * SETS,
        )
    ]


def _plot_hebb(figure: Any, by_load: list[list[Point]], by_flips: list[Point]) -> None:
    figure.set_size_inches(9, 3.2)
    loaded = [mean_point(points) for points in by_load]
    panels = (
        ("patterns stored", LOADS, loaded, REPORTED_BY_LOAD, COMPUTED_BY_LOAD),
        ("bits flipped, 10 patterns", FLIPS, by_flips, REPORTED_BY_FLIPS, COMPUTED_BY_FLIPS),
    )
    for axes, (label, along, points, reported, computed) in zip(
        figure.subplots(1, 2), panels, strict=True
    ):
        axes.plot(along, [point.recalled for point in points], "o-", label="hwhop")
        axes.plot(along, reported, "s--", label=REPORT)
        axes.plot(along, computed, "kx", label=INDEPENDENT)
        axes.set(xlabel=label, ylabel="share recalled exactly", ylim=(0, 1.05), xticks=along)
        axes.legend(fontsize=8, loc="lower left")
