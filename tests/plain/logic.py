"""The logic array's definition, with nothing cached and nothing clever."""

from math import prod

import numpy as np

from hwhop.spec.bipolar.settings import Outcome
from hwhop.spec.job import Results
from tests.plain.bipolar import draws, noise


def run_once(network, settings, seed, start):
    terms = [[i for i in term if i >= 0] for term in network.terms.tolist()]
    terms = list(zip(terms, network.weights.tolist(), strict=True))
    random, best, trace, sweeps = draws(seed), {}, [], 0

    def energy():
        return -sum(w * prod(s[j] for j in term) for term, w in terms)

    def reached():
        if not best or energy() <= best["energy"]:
            best.update(state=s.copy(), energy=energy())
        return settings.target is not None and energy() <= settings.target

    def anneal():
        nonlocal sweeps
        temperature = settings.temperature
        for sweep in range(settings.sweeps + settings.settle):
            noisy, sweeps, flips = sweep < settings.sweeps, sweeps + 1, len(trace)
            if sweep and sweep % settings.hold == 0:
                temperature = (temperature * settings.cooling) >> 12
            for i in range(network.neurons):
                h = sum(w * prod(s[j] for j in term if j != i) for term, w in terms if i in term)
                z = noise(next(random), temperature)
                if s[i] * h <= z if noisy else (h >= 0) != (s[i] > 0):
                    s[i] = -s[i]
                    trace.append((sweeps, i, energy()))
                    if reached():
                        return Outcome.TARGET
            if not noisy and flips == len(trace):
                return Outcome.STABLE
        return Outcome.LIMIT

    for _ in range(settings.restarts):
        drawn = [1 if next(random) >> 31 else -1 for _ in range(network.neurons)]
        s = drawn if start is None else start.tolist()
        if (outcome := Outcome.TARGET if reached() else anneal()) == Outcome.TARGET:
            break
    row = best | {"outcome": int(outcome), "sweeps": sweeps, "flips": len(trace)}
    return row, np.array(trace, np.int64).reshape(-1, 3)


def run(job):
    starts = [None] * job.runs if job.starts is None else job.starts
    rows, traces = zip(
        *map(
            run_once,
            [job.network] * job.runs,
            [job.settings] * job.runs,
            job.seeds().tolist(),
            starts,
        ),
        strict=True,
    )
    return Results(Results.from_rows(rows).columns, list(traces))
