"""The learning rules side by side: how much each holds at few bits, and what each forgets."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hwhop.problems.recall.learning import RULES, learn
from hwhop.problems.recall.patterns import random_patterns
from hwhop.spec.bipolar.quantise import quantise
from hwhop.studies.analysis.attractors import synchronous_step
from hwhop.studies.analysis.curves import Point, Recipe, mean_point, measure, random_trials
from hwhop.studies.reproduce.topic import INDEPENDENT, Finding, Plot, figures

NEURONS, SETS = 100, 60
TOLERANCE = 0.07
"""About three standard errors of the difference between two means of 60 sets."""
_CUES = 400
_PLOTTED_BITS = (8, 4, 2)


def compare_rules() -> tuple[list[Finding], list[Plot]]:
    ages = recall_by_age("palimpsest")
    findings = [
        _few_bits("storkey", 30, 0.91),
        _few_bits("projection", 40, 0.90),
        _reaches(Recipe("perceptron"), NEURONS, 40, flipped=10, computed=0.96),
        _reaches(Recipe("trained"), NEURONS, 50, flipped=10, computed=0.81),
        _reaches(Recipe("trained", weight_bits=2), 256, 96, flipped=13, computed=0.92),
        *_forgetting(ages),
    ]
    return findings, [
        Plot(
            "The six rules against load, with 10 bits flipped. A point is ten sets of patterns, "
            "or one for the trained rule.",
            _plot_rules,
        ),
        Plot(
            "What the palimpsest still holds after 1,000 patterns.", partial(_plot_ages, ages=ages)
        ),
    ]


def agrees(claim: str, computed: tuple[float, ...], measured: list[float]) -> Finding:
    close = bool(np.allclose(measured, computed, rtol=0, atol=TOLERANCE))
    remark = f"Taken to hold within {TOLERANCE}, the scatter of a mean of {SETS} sets."
    return Finding(claim, INDEPENDENT, figures(computed), figures(measured), close, remark)


def _by_load(rule: str, bits: int) -> list[Point]:
    recipe = Recipe(rule, weight_bits=bits)
    if rule == "trained":  # It is slow, so it has few loads and many cues.
        return [
            random_trials(recipe, NEURONS, count, 10, 1, cues=_CUES)[0]
            for count in range(20, 66, 15)
        ]
    return [mean_point(random_trials(recipe, NEURONS, count, 10, 10)) for count in range(5, 71, 5)]


def _reaches(recipe: Recipe, neurons: int, count: int, flipped: int, computed: float) -> Finding:
    def share(rule: str) -> float:
        trials = random_trials(replace(recipe, rule=rule), neurons, count, flipped, 2, cues=_CUES)
        return mean_point(trials).recalled

    measured = share(recipe.rule)
    return Finding(
        f"The {recipe.rule} rule, {recipe.weight_bits} bits: share of {count} recovered on "
        f"{neurons} neurons, {flipped} bits flipped (2 sets, {_CUES} cues each)",
        INDEPENDENT,
        figures([computed]),
        f"{measured:.2f}; by projection, {share('projection'):.2f}",
        measured >= computed - TOLERANCE,
        f"Taken to hold if it is no more than {TOLERANCE} below.",
    )


def _few_bits(rule: str, count: int, computed: float) -> Finding:
    rng, shares = np.random.default_rng(4), []
    for seed in range(SETS):
        patterns = random_patterns(count, NEURONS, rng)
        real = learn(patterns, rule)
        network, _ = quantise(real, 4, clip=3 * real.weights.std())
        shares.append(measure(network, patterns, 10, "sequential", seed).recalled)
    claim = f"The {rule} rule, 4 bits clipped at 3σ: share of {count} recovered, 10 bits flipped"
    return agrees(claim, (computed,), [float(np.mean(shares))])


def recall_by_age(rule: str, sets: int = 10, recent: int = 50) -> NDArray[np.intp]:
    """Wrong bits of the latest of 1,000 patterns after one step: a row a set, newest first."""
    rng, rows = np.random.default_rng(5), []
    for _ in range(sets):
        patterns = random_patterns(1000, NEURONS, rng)
        network, latest = Recipe(rule).store(patterns), patterns[: -recent - 1 : -1]
        rows.append((synchronous_step(network, latest) != latest).sum(axis=1))
    return np.array(rows)


def _forgetting(ages: NDArray[np.intp]) -> list[Finding]:
    exact = (ages == 0).sum(axis=1).mean()
    nearly = (ages <= 0.05 * NEURONS).cumprod(axis=1).sum(axis=1).mean()
    held = (recall_by_age("storkey") == 0).sum(axis=1)
    patterns = random_patterns(1000, NEURONS, np.random.default_rng(5))
    grown, bounded = (abs(learn(patterns, r).weights).max() for r in ("storkey", "palimpsest"))
    return [
        Finding(
            "After 1,000 patterns the palimpsest rule holds the latest 0.25 N (10 sets)",
            "Storkey and Valabregue 1999",
            "about 25",
            f"{nearly:.1f} in a row with at most 5% of their bits unstable",
            bool(nearly >= 22.5),
            "The count depends on how many wrong bits are allowed; the next row allows none.",
        ),
        Finding(
            "The same, counting only patterns with every bit stable",
            INDEPENDENT,
            "18",
            f"{exact:.1f}",
            bool(abs(exact - 18) <= 3),
        ),
        Finding(
            "Storkey's rule of 1997 diverges over 1,000 patterns, and the palimpsest does not",
            INDEPENDENT,
            "it holds none",
            f"none in {(held == 0).sum()} of {len(held)} sets, and at most {held.max()}; its "
            f"largest weight is {grown:,.0f}, and the palimpsest's {bounded:.2f}",
            bool(np.median(held) == 0 and bounded < 1 < grown),
            "Taken to hold if the median set holds none: the runaway weights now and then favour "
            "one of the last patterns.",
        ),
    ]


def _plot_rules(figure: Any) -> None:
    """No finding needs these curves, and they are slow, so they are measured only to be drawn."""
    figure.set_size_inches(9, 3.2)
    panels = figure.subplots(1, len(_PLOTTED_BITS), sharey=True)
    for axes, bits in zip(panels, _PLOTTED_BITS, strict=True):
        for rule in RULES:
            points = _by_load(rule, bits)
            axes.plot([p.patterns for p in points], [p.recalled for p in points], ".-", label=rule)
        axes.set(xlabel="patterns stored", title=f"{bits} bits")
    panels[0].set(ylabel="share recovered exactly")
    figure.legend(*panels[0].get_legend_handles_labels(), fontsize=8, loc="outside right center")


def _plot_ages(figure: Any, ages: NDArray[np.intp]) -> None:
    figure.set_size_inches(4.5, 3.2)
    axes = figure.subplots()
    axes.plot(np.arange(1, ages.shape[1] + 1), ages.mean(axis=0), ".-", label="hwhop")
    axes.axvline(NEURONS / 4, color="black", linestyle="--", label="0.25 N, as published")
    axes.set(xlabel="age of the pattern", ylabel="unstable bits")
    axes.legend(fontsize=8)
