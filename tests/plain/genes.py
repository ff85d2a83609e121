"""The gene array's definition, with nothing cached and nothing clever."""

import numpy as np

from hwhop.spec.job import Results
from tests.plain.bipolar import draws


def following(network, state):
    """States are integers, with gene g in bit g."""
    result = 0
    for gene in range(network.genes):
        regulators, table = network.rule(gene)
        entry = int("0" + "".join(str((state >> int(r)) & 1) for r in regulators), 2)
        result |= int(table[entry]) << gene
    return result


def boolean_run(network, settings, random, start, trace):
    table, unsettled, unlisted = {}, 0, 0
    for walk in range(settings.walks):
        if start is None:
            state = sum((next(random) >> 31) << gene for gene in range(network.genes))
        else:
            state = number(start > 0) ^ walk
        step, window = 0, [state]
        while True:
            wanted = following(network, state)
            if wanted == state:
                lowest, length = state, 1
                break
            if settings.update == "synchronous" and len(window) > 1 and state == window[0]:
                lowest, length = min(window), len(window) - 1
                break
            if step == settings.steps:
                lowest, length, unsettled = min(window), 0, unsettled + 1
                break
            if (step & (step + 1)) == 0:
                window = [state]
            gene = 0
            if settings.update == "asynchronous":
                genes = (x & network.gene_mask for x in random)
                gene = next(g for g in genes if ((wanted ^ state) >> g) & 1)
                wanted = state ^ (1 << gene)
            state, step = wanted, step + 1
            window.append(state)
            trace.append((walk, step, gene, 0, state))
        if length or settings.update == "asynchronous":
            if lowest in table or len(table) < settings.entries:
                table.setdefault(lowest, [lowest, length, 0])[2] += 1
            else:
                unlisted += 1
    return lowest, list(table.values()), unsettled, unlisted


def glass_run(network, settings, random, start, trace):
    levels = [next(random) >> 16 for _ in range(network.genes)] if start is None else start.tolist()
    state, step, table = number(levels >= network.thresholds), 0, []
    while (wanted := following(network, state)) != state:
        if step == settings.steps or len(table) == settings.entries:
            return state, table, 1, 0
        before, step = state, step + 1
        for gene, level in enumerate(levels):
            goal = 65535 * ((wanted >> gene) & 1)
            gap = (abs(goal - level) * int(network.keeps[gene]) + 32768) >> 16
            levels[gene] = abs(goal - gap)
            state = number(levels >= network.thresholds)
            trace.append((0, step, gene, levels[gene], state))
        if state != before:
            table.append([state, step, 1])
    return state, table, 0, 0


def number(bits):
    return sum(int(bit) << gene for gene, bit in enumerate(bits))


def folded(state):
    return state and (state % 2**48) ^ folded(state >> 48)


def run(job):
    network, settings, rows, traces = job.network, job.settings, [], []
    run_once = glass_run if settings.update == "glass" else boolean_run
    genes = range(network.genes)
    for index, seed in enumerate(job.seeds()):
        start, trace = None if job.starts is None else job.starts[index], []
        state, table, unsettled, unlisted = run_once(
            network, settings, draws(int(seed)), start, trace
        )
        padded = table + [[0, 0, 0]] * (settings.entries - len(table))
        rows.append(
            {
                "state": [(state >> gene) & 1 for gene in genes],
                "found": len(table),
                "unsettled": unsettled,
                "unlisted": unlisted,
                "states": [[(row[0] >> gene) & 1 for gene in genes] for row in padded],
                "lengths": [row[1] for row in padded],
                "counts": [row[2] for row in padded],
            }
        )
        traces.append(np.array([(*e[:4], folded(e[4])) for e in trace], np.int64).reshape(-1, 5))
    return Results(Results.from_rows(rows).columns, traces)
