"""As many runs as a word has bits, from their start to their results."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from hwhop.model.compiling import compiled
from hwhop.model.sparse.layout import Program, layout_of
from hwhop.model.sparse.noise import calm, noise_for
from hwhop.model.sparse.sweeps import Moment, Schedule, sweep
from hwhop.model.sparse.tally import new_tally, sums, tally_broken
from hwhop.model.sparse.words import Bytes, shape_of, unpacked
from hwhop.model.vectors import aligned
from hwhop.spec.bipolar.settings import Outcome
from hwhop.spec.sparse.noise import START_LAZINESS
from hwhop.spec.sparse.settings import SparseJob


class Batch:
    """The runs of `job`, which are at most 8 × `width`. `anneal` and then `settle` make them."""

    def __init__(self, job: SparseJob, width: int, stop: Bytes, swept: NDArray[np.int64]) -> None:
        self._job, self._width, self._stop, self._swept = job, width, stop, swept
        neurons, settings = job.network.neurons, job.settings
        # NumPy's integers would each compile a kernel of their own.
        temperature, first_run = int(settings.temperature), int(job.first_run)
        self._schedule = Schedule(
            hold=int(settings.hold),
            cooling=int(settings.cooling),
            laziness=int(settings.laziness),
            runs=int(settings.runs),
            counting=bool(settings.counted),
        )
        self._layout = layout = layout_of(job.network, width)
        self._noise = noise_for(neurons, width, first_run, temperature, layout.levels)
        self._memory = aligned(layout.words * width, np.uint8)
        self._flips, self._moved = new_tally(width), np.zeros(width, np.uint8)

        # The random start is the noise of a sweep that has no rows, and that nothing stops.
        no_rows = layout.program._replace(spans=layout.program.spans[:1])
        drawing = Schedule(laziness=START_LAZINESS)
        drawn = self._sweep(no_rows, drawing, Moment(0, settings.key, 0), np.zeros(1, np.uint8))
        self.moment = Moment(0, drawn.key, temperature)

        words, start = self._memory.reshape(-1, width), self._start()
        words[layout.program.mirror // width :][:neurons] = ~start
        words[:neurons] = start
        words[layout.ones] = 0xFF

    def run(self) -> dict[str, NDArray[Any]]:
        """Make the whole runs, and return the columns of their results."""
        settings, runs = self._job.settings, self._job.runs
        self.anneal(settings.sweeps)
        sweeps, moving = np.full(runs, self.moment.made), np.ones(runs, np.uint8)
        for moved in self.settle():  # A run's sweeps end with the first in which nothing flips.
            sweeps, moving = sweeps + moving, moved
        columns: dict[str, NDArray[Any]] = {
            "state": self.states(),
            "energy": self.energies(),
            "outcome": np.where(moving, int(Outcome.LIMIT), int(Outcome.STABLE)),
        }
        if settings.counted:
            columns |= {"sweeps": sweeps, "flips": sums(self._flips)[:runs]}
        return columns

    def anneal(self, sweeps: int) -> None:
        """Make the next so many noisy sweeps."""
        schedule = self._schedule._replace(sweeps=int(sweeps))
        self.moment = self._sweep(self._layout.program, schedule, self.moment, self._stop)

    def settle(self) -> Iterator[Bytes]:
        """Make the sweeps without noise, and after each say which runs flipped in it."""
        calm(self._noise)
        schedule = self._schedule._replace(noisy=False, counting=True)
        for _ in range(self._job.settings.settle):
            self._moved[:] = 0
            self._sweep(self._layout.program, schedule, self.moment, self._stop)
            if self._stop[0]:
                return
            moved = unpacked(self._moved)[: self._job.runs]
            yield moved
            if not moved.any():
                return

    def states(self) -> NDArray[np.int8]:
        runs, width = self._job.runs, self._width
        words = self._memory.reshape(-1, width).take(self._layout.rows, axis=0)
        columns = np.ascontiguousarray(words[:, :runs].T)
        states = np.empty((runs, len(words)), np.int8)
        for bit, first in enumerate(range(0, runs, width)):
            part = states[first : first + width]
            np.not_equal(columns[: len(part)] & np.uint8(1 << bit), 0, out=part.view(np.bool))
            part += part  # From 0 and 1 to ±1, in place.
            part -= 1
        return states

    def energies(self) -> NDArray[np.int64]:
        network, broken = self._job.network, new_tally(self._width)
        compiled(tally_broken, self._width)(
            shape_of(self._width), self._memory, self._layout.rows,
            network.pairs, network.weights, network.biases, broken,
        )  # fmt: skip
        # E is the weight that a state goes against, less the rest of Σ|w| + Σ|b|.
        return np.asarray(2 * sums(broken)[: self._job.runs] - broken.most[0])

    def _start(self) -> Bytes:
        """A word for each row."""
        job, width, places = self._job, self._width, self._layout.program.places
        if job.starts is None:
            return sliding_window_view(self._noise.windows, width)[places]
        columns = np.zeros((width, job.network.neurons), np.uint8)
        for bit, first in enumerate(range(0, job.runs, width)):
            on = (job.starts[first : first + width] > 0).view(np.uint8)
            columns[: len(on)] |= on * np.uint8(1 << bit)
        return columns.T[job.network.order[places]]

    def _sweep(self, program: Program, schedule: Schedule, moment: Moment, stop: Bytes) -> Moment:
        after = compiled(sweep, self._width)(
            shape_of(self._width), program, self._memory, self._noise, schedule, moment,
            self._flips, self._moved, stop, self._swept,
        )  # fmt: skip
        return Moment(*after)
