"""`hwhop.connect`."""

from contextlib import ExitStack
from typing import Annotated, Self, Unpack

from numpy.typing import ArrayLike

from hwhop.backends.choice import Where, kept_open
from hwhop.formats.atomic import PathArgument
from hwhop.problems.answer import AnySolution
from hwhop.problems.network.api import NetworkKind, Source, read_subject, run
from hwhop.problems.task import Task
from hwhop.spec.bipolar.settings import Schedule
from hwhop.spec.errors import InputError
from hwhop.spec.network import Network
from hwhop.spec.options import Keyword, public


class Core:
    """A network that stays loaded on a backend until `close`, or the end of a `with` block."""

    def __init__(
        self,
        subject: Task | Network,
        kind: NetworkKind | None,
        weight_bits: int | None,
        where: Where,
    ) -> None:
        self._subject, self._kind, self._weight_bits = subject, kind, weight_bits
        self._opened = ExitStack()
        self._where: Where | None = self._opened.enter_context(kept_open(where))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._where = None
        self._opened.__exit__(*exception)  # type: ignore[arg-type]

    def close(self) -> None:
        self.__exit__(None, None, None)

    @public
    def run(
        self,
        starts: ArrayLike | PathArgument | None = None,
        *,
        seed: int | None = None,
        runs: int | None = None,
        sweeps: int | None = None,
        schedule: Schedule | None = None,
        restarts: int | None = None,
        temperatures: tuple[float, float] | None = None,
        gain: float | tuple[float, float] | None = None,
        plot: PathArgument | None = None,
        energy_trace: bool = False,
    ) -> AnySolution:
        """What `hwhop.run` gives with these options. Only what has changed is sent to the core."""
        if self._where is None:
            raise InputError("this core is closed; call hwhop.connect again")
        return run(
            self._subject,
            starts=starts,
            seed=seed,
            weight_bits=self._weight_bits,
            runs=runs,
            sweeps=sweeps,
            schedule=schedule,
            restarts=restarts,
            kind=self._kind,
            temperatures=temperatures,
            gain=gain,
            plot=plot,
            energy_trace=energy_trace,
            **self._where,
        )


@public
def connect(
    source: Annotated[Source, Keyword("a .hwhop file, what `load` gives, a `Network` or weights")],
    *,
    kind: Annotated[NetworkKind | None, Keyword("the array, as for `run`")] = None,
    weight_bits: Annotated[int | None, Keyword("bits per weight, as for `run`")] = None,
    **where: Unpack[Where],
) -> Core:
    """Load a network once, and run it often: `with connect(...) as core: core.run(starts=...)`.

    A board is opened at once. The network is sent with the first run, and again after a reset.
    """
    return Core(read_subject(source), kind, weight_bits, where)
