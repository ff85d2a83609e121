"""The graded array's definition, with nothing cached and nothing clever."""

import numpy as np

from hwhop.spec.graded.settings import starting_potentials
from hwhop.spec.job import Results
from tests.plain.rounding import divided


def run_once(network, settings, u):
    w, last = network.weights.astype(np.int64), settings.stages - 1
    reach = int((256 * np.abs(w).sum(axis=1) + np.abs(network.biases)).max())
    guard = 29 - max(reach, 256).bit_length()

    def outputs(stage):
        scaled = np.clip(u >> settings.gain_shifts[stage], -32768, 32767)
        index = np.clip((scaled * settings.gain_factors[stage]) >> 19, -512, 511)
        tanh = np.tanh((index + 0.5) / 128)
        return np.rint(256 * tanh if network.states == "bipolar" else 128 + 128 * tanh).astype(int)

    v, step, converged = outputs(0), 0, False
    trace = [(0, i, u[i], v[i]) for i in range(len(u))]
    while step < settings.steps and not converged:
        step += 1
        stage = min(step // settings.hold, last)
        gap = ((w @ v + network.biases) << guard) - u
        u = u + divided(gap, 2 ** settings.step_shifts[stage])
        v = outputs(stage)
        converged = step > last * settings.hold and np.abs(gap).max() <= settings.tolerance
        trace += [(step, i, u[i], v[i]) for i in range(len(u))]
    row = {"state": np.where(u >= 0, 1, -1), "potentials": u}
    return row | {"steps": step, "converged": int(converged)}, np.array(trace)


def run(job):
    starts = [starting_potentials(job, run, int(seed)) for run, seed in enumerate(job.seeds())]
    runs = [run_once(job.network, job.settings, start.astype(np.int64)) for start in starts]
    return Results(Results.from_rows([row for row, _ in runs]).columns, [t for _, t in runs])
