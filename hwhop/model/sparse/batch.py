"""As many runs as a word has bits, from their start to their results."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from hwhop.model.compiling import compiled
from hwhop.model.sparse.layout import layout_of
from hwhop.model.sparse.noise import calm, noise_for
from hwhop.model.sparse.sweeps import Moment, Schedule, draw_once, sweep
from hwhop.model.sparse.tally import new_tally, sums, tally_broken
from hwhop.model.sparse.words import Bytes, shape_of, unpacked
from hwhop.model.vectors import aligned
from hwhop.spec.bipolar.settings import Outcome
from hwhop.spec.sparse.noise import START_LAZINESS
from hwhop.spec.sparse.settings import SparseJob


class Batch:
    """The runs of `job`, which are at most 8 × `width`."""

    def __init__(self, job: SparseJob, width: int, stop: Bytes, swept: NDArray[np.int64]) -> None:
        self.job, self.width, self.stop, self.swept = job, width, stop, swept
        network, settings = job.network, job.settings
        self.layout = layout = layout_of(network, width)
        self.noise = noise_for(
            network.neurons, width, int(job.first_run), int(settings.temperature), layout.levels
        )
        self.memory = aligned(layout.words * width, np.uint8)
        self.flips, self.moved = new_tally(width), np.zeros(width, np.uint8)
        self.moment = Moment(0, settings.key, int(settings.temperature))

        words, program = self.memory.reshape(-1, width), layout.program
        start, mirror = self._start(), program.mirror // width
        words[mirror : mirror + network.neurons] = ~start
        words[: network.neurons] = start
        words[layout.ones] = 0xFF

    def run(self) -> dict[str, NDArray[Any]]:
        """Make the whole runs, and return the columns of their results."""
        settings, runs = self.job.settings, self.job.runs
        self.anneal(settings.sweeps)
        sweeps, moving = np.full(runs, self.moment.made), np.ones(runs, np.uint8)
        for moved in self.settle():
            sweeps, moving = sweeps + moving, moved
        columns: dict[str, NDArray[Any]] = {
            "state": self.states(),
            "energy": self.energies(),
            "outcome": np.where(moving, int(Outcome.LIMIT), int(Outcome.STABLE)),
        }
        if settings.counted:
            columns |= {"sweeps": sweeps, "flips": sums(self.flips)[:runs]}
        return columns

    def anneal(self, sweeps: int) -> None:
        """Make the next so many noisy sweeps."""
        self._sweep(sweeps, noisy=True)

    def settle(self) -> Iterator[Bytes]:
        """Make the sweeps without noise, and after each say which runs flipped in it."""
        calm(self.noise)
        for _ in range(self.job.settings.settle):
            self.moved[:] = 0
            self._sweep(1, noisy=False)
            if self.stop[0]:
                return
            yield (moved := unpacked(self.moved)[: self.job.runs])
            if not moved.any():
                return

    def states(self) -> NDArray[np.int8]:
        runs, width = self.job.runs, self.width
        words = self.memory.reshape(-1, width).take(self.layout.rows, axis=0)
        columns = np.ascontiguousarray(words[:, :runs].T)
        states = np.empty((runs, len(words)), np.int8)
        for bit, first in enumerate(range(0, runs, width)):
            part = states[first : first + width]
            np.not_equal(columns[: len(part)] & np.uint8(1 << bit), 0, out=part.view(np.bool))
            part += part
            part -= 1
        return states

    def energies(self) -> NDArray[np.int64]:
        network, broken = self.job.network, new_tally(self.width)
        compiled(tally_broken, self.width)(
            shape_of(self.width), self.memory, self.layout.rows,
            network.pairs, network.weights, network.biases, broken,
        )  # fmt: skip
        return np.asarray(2 * sums(broken)[: self.job.runs] - broken.most[0])

    def _start(self) -> Bytes:
        """A word for each row."""
        job, width, program = self.job, self.width, self.layout.program
        if job.starts is None:
            compiled(draw_once, width)(shape_of(width), self.noise, self.moment.key, START_LAZINESS)
            return sliding_window_view(self.noise.windows, width)[program.places]
        columns = np.zeros((width, job.network.neurons), np.uint8)
        for bit, first in enumerate(range(0, job.runs, width)):
            on = (job.starts[first : first + width] > 0).view(np.uint8)
            columns[: len(on)] |= on * np.uint8(1 << bit)
        return columns.T[job.network.order[program.places]]

    def _sweep(self, sweeps: int, *, noisy: bool) -> None:
        settings = self.job.settings
        # NumPy's integers would each compile a kernel of their own.
        numbers = map(int, (settings.hold, settings.cooling, settings.laziness, settings.runs))
        schedule = Schedule(int(sweeps), noisy, bool(settings.counted) or not noisy, *numbers)
        after = compiled(sweep, self.width)(
            shape_of(self.width), self.layout.program, self.memory, self.noise, schedule,
            self.moment, self.flips, self.moved, self.stop, self.swept,
        )  # fmt: skip
        self.moment = Moment(*after)
