"""How wide a batch is, and estimates of its time. A wrong one changes no result."""

from hwhop.model.compiling import has_feature
from hwhop.model.sparse.circuits import SHORT
from hwhop.model.sparse.layout import layout_of
from hwhop.model.sparse.sharing import block_rows, is_worth_sharing
from hwhop.spec.layout import ceil_div
from hwhop.spec.sparse.settings import SparseJob

BATCH_RUNS = 256
"""Up to so many runs take the time of one."""

_NARROW, _WIDE = BATCH_RUNS // 8, BATCH_RUNS // 4
_SETTLING_SWEEPS = 4
# Nanoseconds on one core with AVX2, from benchmarks/sparse.py.
_BATCH, _SWEEP, _VISIT, _TERM, _LEVEL, _RESULT = 3e5, 400, 3, 1.1, 3, 1
_SHARING_OVERHEAD = 1.25


def width_for(runs: int) -> int:
    """The bytes in a word. Each width is compiled apart, so only those that pay are used."""
    return _WIDE if runs > BATCH_RUNS and has_feature("avx512f") else _NARROW


def batch_seconds(neurons: int, edges: int, weight_bits: int, sweeps: int) -> float:
    """About how long `BATCH_RUNS` runs take on one thread. It is the same on every machine."""
    degree = 2 * edges / neurons
    if weight_bits == 1 and is_worth_sharing(neurons, edges):
        degree *= _SHARING_OVERHEAD / block_rows(neurons)
    units = degree * 2 ** max(weight_bits - 2, 0)
    if units <= SHORT:
        visit = _VISIT + _TERM * units
    else:
        digits = max(1, (weight_bits + 1) / 3)
        visit = _VISIT + _TERM * degree * digits + _LEVEL * int(units).bit_length()
    all_sweeps = (sweeps + _SETTLING_SWEEPS) * (_SWEEP + neurons * visit)
    return 1e-9 * (_BATCH + all_sweeps + _RESULT * neurons * BATCH_RUNS)


def pace(job: SparseJob, threads: int) -> tuple[int, float, int]:
    """How many runs to keep together, their seconds, and the sweeps in one run."""
    network, sweeps = job.network, job.settings.sweeps
    width = width_for(ceil_div(job.runs, threads))
    layout_of(network, width)  # Here once, rather than on every thread.
    seconds = batch_seconds(network.neurons, network.edges, network.weight_bits, sweeps)
    return 8 * width, seconds, sweeps + _SETTLING_SWEEPS
