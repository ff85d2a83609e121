"""`hwhop.genes`."""

import logging
import os
import re
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from hwhop.problems.solve import solve
from hwhop.formats.atomic import PathArgument
from hwhop.problems.genes.bnet import parse_bnet
from hwhop.problems.genes.files import read_gene_network
from hwhop.problems.genes.truth_tables import write_truth_tables
from hwhop.problems.genes.rules import GeneRules, kauffman
from hwhop.problems.genes.problem import genes_task
from hwhop.problems.genes.glass import glass_task
from hwhop.problems.task import Answer, Task
from hwhop.spec.errors import InputError, require_choice
from hwhop.spec.genes.network import GeneNetwork
from hwhop.spec.genes.settings import MAX_ENTRIES, UPDATES, GeneSettings

log = logging.getLogger("hwhop")

_TABLE_GROWTH = 16
_GROWN_BITS = 1 << 22


def genes(
    network: Any = None,
    *,
    random: tuple[int, int] | None = None,
    bias: float | None = None,
    update: str = "synchronous",
    start: Any = None,
    decay: Any = None,
    threshold: Any = None,
    time_step: float | None = None,
    seed: int = 0,
    runs: int | None = None,
    sweeps: int | None = None,
    entries: int | None = None,
    output: PathArgument | None = None,
    **options: Any,
) -> Answer:
    """The attractors of a gene network. The answer has `genes`, `attractors` and `basins`.

    `network` is a file, a dict of rules such as {"A": "B & !C"}, or a pair (regulators, outputs)
    for each gene. `random=(N, K)` makes a Kauffman network instead. `runs` is the number of random
    starts, and `sweeps` the most steps from each. `output` names a truth table file to write.
    """
    require_choice("the update", update, UPDATES)
    rules = _rules(network, random, bias, seed)
    if output is not None:
        write_truth_tables(output, rules)
    glass = update == "glass"
    shared = {"start": _start(start, rules, levels=glass), "seed": seed, "sweeps": sweeps}
    kinetics = {"decay": decay, "threshold": threshold, "time_step": time_step}
    if glass:
        if runs not in (None, 1):
            raise InputError("the Glass form follows one start; leave out --runs, and vary --seed")
        return _solve(partial(glass_task, rules, **shared, **kinetics), entries, options)
    if any(value is not None for value in kinetics.values()):
        raise InputError("decay rates, thresholds and the time step need --update glass")
    return _solve(partial(genes_task, rules, update=update, runs=runs, **shared), entries, options)


def _solve(task_with: Callable[..., Task], entries: int | None, options: dict[str, Any]) -> Answer:
    """A table of no given size grows until it is large enough. A board's cannot grow."""
    rows = GeneSettings.entries if entries is None else entries
    answer = solve(task_with(entries=rows), **options)
    may_grow = entries is None and options.get("backend") != "board"
    most = min(MAX_ENTRIES, _GROWN_BITS // (len(answer.genes) * len(answer.results or ())))
    while may_grow and answer.table_full and rows * _TABLE_GROWTH <= most:
        if "interrupted" in answer.values:
            break
        log.info(f"a table of {rows:,} rows is full; running again with a larger one")
        rows *= _TABLE_GROWTH
        answer = solve(task_with(entries=rows), **options)
    return answer


def _rules(
    network: Any, random: tuple[int, int] | None, bias: float | None, seed: int
) -> GeneRules:
    if (network is None) == (random is None) or (random is None and bias is not None):
        raise InputError("name a file, or else give --random GENES REGULATORS [--bias P]")
    if random is not None:
        return kauffman(*random, 0.5 if bias is None else bias, seed)
    if isinstance(network, str | os.PathLike):
        return read_gene_network(network)
    if isinstance(network, GeneRules):
        return network
    if isinstance(network, dict):
        return parse_bnet("\n".join(f"{name}, {rule}" for name, rule in network.items()), "rules")
    try:
        return GeneRules.numbered(GeneNetwork.from_rules(network))
    except InputError:
        raise
    except (TypeError, ValueError):
        raise InputError("give a pair (regulators, outputs) of lists for each gene") from None


def _start(start: Any, rules: GeneRules, *, levels: bool) -> Any:
    """Text is a state such as 0110, or the names of the genes that are on, or Glass levels."""
    count = len(rules.names)
    if isinstance(start, str):
        words = start.replace(",", " ").split()
        if re.fullmatch(f"[01]{{{count}}}", start):
            start = list(map(int, start))
        elif set(words) <= set(rules.names):
            start = [int(name in words) for name in rules.names]
        else:
            start = words
    if start is None or levels:
        return start
    if np.shape(start) != (count,) or not np.isin(start, (0, 1)).all():
        raise InputError(f"a start is {count} 0s and 1s, or the names of the genes that are on")
    return np.asarray(start, np.int64)
