"""The bipolar array's definition, with nothing cached and nothing clever."""

import numpy as np

from hwhop.spec.bipolar.settings import Outcome
from hwhop.spec.job import Results
from hwhop.spec.network import is_sparse
from hwhop.spec.noise import FRACTION_TABLE, advance


def noise(x, temperature):
    leading_zeros = 16 - (x >> 16).bit_length()
    return (temperature * (16 * leading_zeros + FRACTION_TABLE[(x >> 11) & 31])) >> 12


def draws(x):
    while True:
        yield x
        x = advance(x)


def run_once(network, settings, seed, start):
    w = network.weights.toarray() if is_sparse(network.weights) else network.weights
    w, b, n, random = w.astype(np.int64), network.biases, network.neurons, draws(seed)
    best, trace, sweeps = None, [], 0

    def energy():
        return int(-(s @ w @ s) // 2 - b @ s)

    def unstable(i):
        h = w[i] @ s + b[i]
        return s[i] * h <= z[i] if noisy else (h >= 0) != (s[i] > 0)

    for _ in range(settings.restarts):
        drawn = [1 if next(random) >> 31 else -1 for _ in range(n)][::-1]
        s = np.array(drawn if start is None else start, np.int64)
        temperature, sweep, flipped, before = settings.temperature, 0, None, None
        while True:
            if best is None or not settings.keep_best or energy() < best["energy"]:
                best = {"state": s.copy(), "energy": energy()}
            settled = sweep - settings.sweeps
            if settings.target is not None and energy() <= settings.target:
                outcome = Outcome.TARGET
            elif settled >= 1 and not flipped:
                outcome = Outcome.STABLE
            elif settled >= 2 and settings.schedule == "synchronous" and flipped == before:
                outcome = Outcome.TWO_CYCLE
            else:
                outcome = Outcome.LIMIT
            if outcome != Outcome.LIMIT or settled == settings.settle:
                break

            noisy = sweep < settings.sweeps
            if noisy and sweep % settings.hold == 0:
                temperature = (temperature * settings.cooling) >> 12 if sweep else temperature
                z = [noise(next(random), temperature) for _ in range(n)][::-1]
            x = next(random)
            if noisy:
                z = [noise(x, temperature), *z[:-1]]

            order = range(n)
            if settings.schedule == "random":
                order = sorted(order, key=x.__xor__)
            before, flipped = flipped, []
            snapshot = [unstable(i) for i in range(n)]
            for i in order:
                if snapshot[i] if settings.schedule == "synchronous" else unstable(i):
                    s[i] = -s[i]
                    flipped.append(i)
                    trace.append((sweeps, i, energy()))
            sweep, sweeps = sweep + 1, sweeps + 1
        if outcome == Outcome.TARGET:
            break
    row = best | {"outcome": int(outcome), "sweeps": sweeps, "flips": len(trace)}
    return row, np.array(trace, np.int64).reshape(-1, 3)


def run(job):
    starts = [None] * job.runs if job.starts is None else job.starts
    runs = [
        run_once(job.network, job.settings, int(seed), start)
        for seed, start in zip(job.seeds(), starts, strict=True)
    ]
    return Results(Results.from_rows([row for row, _ in runs]).columns, [t for _, t in runs])
