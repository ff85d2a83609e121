"""Random jobs that exercise a gene design."""

from dataclasses import replace

import numpy as np

from hwhop.spec.genes.network import FULL_LEVEL, GeneNetwork, Rule
from hwhop.spec.genes.settings import UPDATES, GeneJob, GeneSettings
from hwhop.spec.job import Job

_STYLES = ("mixed", "widest", "inputs", "ring", "smaller")


def sample_job(
    genes: int, regulators: int, entries: int, rng: np.random.Generator, case: int
) -> GeneJob:
    """Styles and updates cycle at different rates, so their combinations all come up."""
    style, update = _STYLES[case % len(_STYLES)], UPDATES[case % len(UPDATES)]
    if style == "smaller":
        genes = int(rng.integers(1, max(genes, 2)))
    rules = [_sample_rule(gene, genes, regulators, style, rng) for gene in range(genes)]
    network = replace(
        GeneNetwork.from_rules(rules),
        keeps=_with_extremes(rng.integers(FULL_LEVEL // 2, FULL_LEVEL, genes), 0, rng),
        thresholds=_with_extremes(rng.integers(1, FULL_LEVEL, genes), 1, rng),
    )
    given = case % 4 in (1, 2)
    if update == "glass":
        walks, steps = 1, 24
    else:
        walks, steps = (min(12, 1 << genes) if given else 12), 63
    settings = GeneSettings(
        seed=int(rng.integers(2**32)),
        runs=2,
        update=update,
        walks=walks,
        steps=int(rng.integers(0, 4)) if case % 8 == 6 else steps,
        entries=min(entries, 2 if case % 8 in (2, 7) else 16),
    )
    starts = rng.integers(0, FULL_LEVEL + 1 if update == "glass" else 2, (settings.runs, genes))
    return Job(network, settings, starts if given else None)


def _sample_rule(
    gene: int, genes: int, regulators: int, style: str, rng: np.random.Generator
) -> Rule:
    if style == "ring":
        return [(gene - 1) % genes], [1, 0]
    if style == "inputs" and gene % 2 == 0:
        return [gene], [0, 1]
    arity = regulators if style == "widest" else rng.integers(0, min(regulators, 3) + 1)
    return rng.integers(0, genes, arity), rng.integers(0, 2, 1 << arity)


def _with_extremes(values: np.ndarray, low: int, rng: np.random.Generator) -> np.ndarray:
    extremes = rng.choice([low, FULL_LEVEL], len(values))
    return np.where(rng.random(len(values)) < 0.2, extremes, values)
