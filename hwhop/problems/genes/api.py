"""`hwhop.genes`."""

import logging
import os
import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Annotated, Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from hwhop.formats.atomic import PathArgument
from hwhop.problems.genes.bnet import parse_bnet
from hwhop.problems.genes.files import read_gene_network
from hwhop.problems.genes.glass import glass_task
from hwhop.problems.genes.problem import GenesAnswer, genes_task
from hwhop.problems.genes.rules import GeneRules, kauffman
from hwhop.problems.genes.truth_tables import write_truth_tables
from hwhop.problems.options import OUTPUT, Running, Seed
from hwhop.problems.solve import solve
from hwhop.problems.task import Task
from hwhop.spec.errors import InputError, require_choice
from hwhop.spec.genes.network import GeneNetwork
from hwhop.spec.genes.settings import MAX_ENTRIES, UPDATES, GeneSettings, Update
from hwhop.spec.options import Argument, Flag, public

log = logging.getLogger("hwhop")

_TABLE_GROWTH = 16
_GROWN_BITS = 1 << 22
"""The tables of all runs together grow to no more than this."""

_GLASS = "with --update glass (rates and thresholds: one for all genes, or one per gene)"

Rules = Mapping[str, str] | Sequence[Sequence[Sequence[int]]] | GeneRules


def _parse_numbers(text: str) -> list[float]:
    try:
        return [float(word) for word in text.split(",")]
    except ValueError:
        raise InputError(f"give numbers such as 1,0.5, not {text!r}") from None


@public
def genes(
    network: Annotated[
        PathArgument | Rules | None,
        Argument(
            "BoolNet rules (.bnet), or truth tables",
            "FILE",
            python='or rules such as {"A": "B & !C"}, or (regulators, outputs) for each gene',
            optional=True,
        ),
    ] = None,
    *,
    random: Annotated[
        tuple[int, int] | None,
        Flag("use a random Kauffman (NK) network instead of a file", ("GENES", "REGULATORS")),
    ] = None,
    bias: Annotated[
        float | None, Flag("probability of a 1 in the random truth tables (default 0.5)", "P")
    ] = None,
    update: Annotated[
        Update, Flag("update all genes at once, one at a time, or by Glass's equations")
    ] = "synchronous",
    start: Annotated[
        str | ArrayLike | None,
        Flag(
            "follow one initial state: bits such as 0110, the names of the genes that are on, or "
            "for glass, levels such as 0.2,0.9",
            "STATE",
        ),
    ] = None,
    decay: Annotated[
        ArrayLike | None,
        Flag("decay rates (default 1)", "G,...", group=_GLASS, parse=_parse_numbers),
    ] = None,
    threshold: Annotated[
        ArrayLike | None,
        Flag(
            "thresholds (default: half of the highest level, 1 / decay rate)",
            "T,...",
            group=_GLASS,
            parse=_parse_numbers,
        ),
    ] = None,
    time_step: Annotated[
        float | None,
        Flag("time step (default: 1/512 of the fastest decay time)", "DT", group=_GLASS),
    ] = None,
    seed: Seed = 0,
    runs: Annotated[
        int | None, Flag("sample N random initial states (default: all states, if few enough)", "N")
    ] = None,
    sweeps: Annotated[int | None, Flag("maximum steps from each initial state", "N")] = None,
    entries: Annotated[
        int | None, Flag("maximum number of attractors, or for glass of switches, to record", "N")
    ] = None,
    output: Annotated[
        PathArgument | None, Flag("write the network as truth tables", "FILE.csv", names=OUTPUT)
    ] = None,
    **running: Unpack[Running],
) -> GenesAnswer:
    """The attractors of a gene network."""
    require_choice("the update", update, UPDATES)
    rules = _rules(network, random, bias, seed)
    if output is not None:
        write_truth_tables(output, rules)
    start = _start(start, rules, levels=update == "glass")
    if update == "glass":
        if runs not in (None, 1):
            raise InputError("the Glass form follows one start; leave out --runs, and vary --seed")
        task_with = partial(glass_task, decay=decay, threshold=threshold, time_step=time_step)
    elif any(value is not None for value in (decay, threshold, time_step)):
        raise InputError("decay rates, thresholds and the time step need --update glass")
    else:
        task_with = partial(genes_task, update=update, runs=runs)
    return _solve(
        partial(task_with, rules, start=start, seed=seed, sweeps=sweeps), entries, running
    )


def _solve(
    task_with: Callable[..., Task[GenesAnswer]], entries: int | None, running: Running
) -> GenesAnswer:
    """Without `entries`, run again with a larger table until it suffices. A board's cannot grow."""
    rows = GeneSettings.entries if entries is None else entries
    answer = solve(task_with(entries=rows), running)
    may_grow = entries is None and running.get("backend") != "board"
    most = min(MAX_ENTRIES, _GROWN_BITS // (len(answer.genes) * len(answer.results)))
    while may_grow and answer.table_full and rows * _TABLE_GROWTH <= most:
        if "interrupted" in answer.values:
            break
        log.info(f"a table of {rows:,} rows is full; running again with a larger one")
        rows *= _TABLE_GROWTH
        answer = solve(task_with(entries=rows), running)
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
    if isinstance(network, Mapping):
        return parse_bnet("\n".join(f"{name}, {rule}" for name, rule in network.items()), "rules")
    try:
        return GeneRules.numbered(GeneNetwork.from_rules(network))
    except InputError:
        raise
    except (TypeError, ValueError):
        raise InputError("give a pair (regulators, outputs) of lists for each gene") from None


def _start(start: Any, rules: GeneRules, *, levels: bool) -> Any:
    """Text is a state such as 0110, or the names of the genes that are on, or Glass levels.

    A state becomes booleans, so that the Glass form cannot take its ones for levels.
    """
    count = len(rules.names)
    if isinstance(start, str):
        words = start.replace(",", " ").split()
        if re.fullmatch(f"[01]{{{count}}}", start):
            start = [digit == "1" for digit in start]
        elif set(words) <= set(rules.names):
            start = [name in words for name in rules.names]
        else:
            start = words
    if start is None or levels:
        return start
    if np.shape(start) != (count,) or not np.isin(start, (0, 1)).all():
        raise InputError(f"a start is {count} 0s and 1s, or the names of the genes that are on")
    return np.asarray(start, np.int64)
