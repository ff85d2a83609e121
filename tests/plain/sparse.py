"""The sparse array's definition, one run at a time, with nothing cached and nothing clever."""

import numpy as np

from hwhop.spec.bipolar.settings import Outcome
from hwhop.spec.job import Results
from hwhop.spec.noise import advance


def draw(key, counter):
    x, y = counter % 2**16, counter // 2**16 % 2**16
    for half in (key % 2**16, key // 2**16) * 4:
        x = ((((x >> 7) | (x << 9)) + y) % 2**16) ^ half
        y = (((y << 2) | (y >> 14)) % 2**16) ^ x
    return x, y


def noise(x, y, temperature):
    m = (y >> 4) & 127
    return (temperature * (256 * (16 - x.bit_length()) + ((11 * m * (m + 242)) >> 11) + 2)) >> 24


def run_once(network, settings, number, start):
    order, b = network.order.tolist(), network.biases.tolist()
    edges = [[] for _ in order]
    for (i, j), w in zip(network.pairs.tolist(), network.weights.tolist(), strict=True):
        edges[i].append((j, w))
        edges[j].append((i, w))

    def field(i):
        return b[i] + sum(w * s[j] for j, w in edges[i])

    key, temperature, s, flips = settings.key, settings.temperature, [0] * len(order), 0
    for place, i in enumerate(order):
        drawn = 1 if draw(key, place + number)[1] & 8 else -1
        s[i] = drawn if start is None else int(start[i])

    for sweep in range(settings.sweeps):
        key = advance(key)
        if sweep and sweep % settings.hold == 0:
            temperature = (temperature * settings.cooling + 2**15) >> 16
        for place, i in enumerate(order):
            x, y = draw(key, place + number)
            if y % 16 >= settings.laziness and s[i] * field(i) <= noise(x, y, temperature):
                s[i], flips = -s[i], flips + 1

    sweeps, outcome = settings.sweeps, Outcome.LIMIT
    while outcome == Outcome.LIMIT and sweeps < settings.sweeps + settings.settle:
        sweeps, outcome = sweeps + 1, Outcome.STABLE
        for i in order:
            if (field(i) >= 0) != (s[i] > 0):
                s[i], flips, outcome = -s[i], flips + 1, Outcome.LIMIT

    energy = -sum(s[i] * (field(i) + b[i]) for i in order) // 2
    row = {"state": np.array(s, np.int8), "energy": energy, "outcome": int(outcome)}
    return row | ({"sweeps": sweeps, "flips": flips} if settings.counted else {})


def run(job):
    starts = [None] * job.runs if job.starts is None else job.starts
    rows = [
        run_once(job.network, job.settings, number, start)
        for number, start in enumerate(starts, job.first_run)
    ]
    if job.settings.best_only:
        best = min(rows, key=lambda row: row["energy"])
        rows = [row if row is best else row | {"state": 0 * row["state"]} for row in rows]
    return Results(Results.from_rows(rows).columns, [np.array([[row["energy"]]]) for row in rows])
