"""The cellular array's definition, with nothing cached and nothing clever."""

from functools import reduce

import numpy as np
from scipy import ndimage

from hwhop.spec.job import Results
from tests.plain.rounding import divided

MODES = {"fixed": "constant", "zero-flux": "nearest", "periodic": "wrap"}


def run_once(network, settings, start):
    def target(template, levels, offset):
        mode, outside = MODES[network.boundary], network.outside
        total = ndimage.correlate(levels.astype(np.int64), template, mode=mode, cval=outside)
        return np.clip(divided(total, 2048) + offset, -32768, 32767)

    drive = target(network.control, network.image, network.bias)
    if start is None:
        start = network.image if network.initial is None else network.initial
    x, frames, converged = np.zeros_like(drive) + start, [drive], False
    while len(frames) <= settings.steps and not converged:
        goal = target(network.feedback, np.clip(x, -1024, 1024), drive)
        change = divided(goal - x, 2**settings.step_shift)
        held = ((x >= 1024) & (goal >= 1024)) | ((x <= -1024) & (goal <= -1024))
        x, converged = x + change, (held | (change == 0)).all()
        frames.append(x)
    trace = [
        (step, number, reduce(lambda c, value: (33 * c + value % 2**16) % 2**32, row.tolist(), 0))
        for step, frame in enumerate(frames)
        for number, row in enumerate(frame)
    ]
    return {"state": x, "steps": len(frames) - 1, "converged": int(converged)}, np.array(trace)


def run(job):
    starts = [None] * job.runs if job.starts is None else job.starts
    runs = [run_once(job.network, job.settings, start) for start in starts]
    return Results(Results.from_rows([row for row, _ in runs]).columns, [t for _, t in runs])
