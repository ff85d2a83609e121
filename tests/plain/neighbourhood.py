"""The neighbourhood array's definition, with nothing cached and nothing clever."""

import numpy as np

from hwhop.spec.bipolar.settings import Outcome
from hwhop.spec.job import Results
from hwhop.spec.neighbourhood.network import starting_state
from tests.plain.bipolar import draws


def run_once(network, settings, seed, s):
    (rows, columns), r, random = network.shape, network.radius, draws(seed)
    synchronous = settings.schedule == "synchronous"
    phases = 1 if synchronous else r + 1
    history, trace, flips, outcome = [s.copy()], [], 0, Outcome.LIMIT

    def field(y, x):
        seen = history[-1] if synchronous else s
        square = np.pad(seen, r)[y : y + 2 * r + 1, x : x + 2 * r + 1]
        square[r, r] = 1
        return int((network.weights[y, x].astype(np.int64) * square).sum())

    while len(history) <= settings.sweeps and outcome == Outcome.LIMIT:
        key = next(random) if settings.schedule == "random" else 0
        for y in sorted(range(rows), key=key.__xor__):
            for phase in range(phases):
                fields = state = 0
                for x in range(phase, columns, phases):
                    h = field(y, x)
                    s[y, x] = 1 if h >= 0 else -1
                    fields += h * 2 ** (x % 8)
                for x in range(columns):
                    state ^= int(s[y, x] > 0) << (x % 32)
                trace.append((len(history) - 1, y, state, fields % 2**32))
        flips += (s != history[-1]).sum()
        if (s == history[-1]).all():
            outcome = Outcome.STABLE
        elif synchronous and len(history) > 1 and (s == history[-2]).all():
            outcome = Outcome.TWO_CYCLE
        history.append(s.copy())
    row = {"state": s.ravel(), "outcome": int(outcome), "sweeps": len(history) - 1, "flips": flips}
    return row, np.array(trace, np.int64).reshape(-1, 4)


def run(job):
    runs = []
    for number, seed in enumerate(job.seeds().tolist()):
        start = starting_state(job, number, seed).reshape(job.network.shape).copy()
        runs.append(run_once(job.network, job.settings, seed, start))
    return Results(Results.from_rows([row for row, _ in runs]).columns, [t for _, t in runs])
