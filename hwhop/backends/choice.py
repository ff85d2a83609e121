"""Runs a job on the backend of the user's choice."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, fields
from typing import Annotated, Literal, Self, TypedDict, TypeVar, cast, get_args

from hwhop.backends.connection import Connection
from hwhop.spec.design import Design
from hwhop.spec.errors import InputError, require_choice, require_range
from hwhop.spec.job import AnyJob, Progress, Results
from hwhop.spec.options import Flag, Keyword, given

BackendName = Literal["model", "rtl", "board"]
BACKENDS: tuple[BackendName, ...] = get_args(BackendName)


_WHERE = "where to run (none of these changes the answer)"

Port = Annotated[str | None, Flag("the board's serial port or pyserial URL", "URL", group=_WHERE)]
Baud = Annotated[int | None, Flag("the board's baud rate (default: find it)", "N", group=_WHERE)]
Reporter = Annotated[
    Progress | None, Keyword("a function that is called with the work done and the total")
]


class Where(TypedDict, total=False):
    """The fields of `Backend`, as options."""

    backend: Annotated[
        BackendName,
        Flag("the software model, the simulated Verilog or a board", group=_WHERE, default="model"),
    ]
    port: Port
    baud: Baud
    lanes: Annotated[
        int | None,
        Flag("parallel lanes of the design that the rtl backend simulates", "L", group=_WHERE),
    ]
    threads: Annotated[
        int | None, Flag("threads for the model (default: all cores)", "N", group=_WHERE)
    ]
    scheduler: Annotated[
        str | None, Flag("spread runs over this Dask cluster", "ADDRESS", group=_WHERE)
    ]
    progress: Reporter
    connection: Annotated[
        Connection | None, Keyword("an open board or simulator; `connect` passes it")
    ]


@dataclass(frozen=True, kw_only=True)
class Backend:
    """Where a job runs. None of these choices changes a result."""

    backend: str = "model"
    port: str | None = None
    baud: int | None = None
    lanes: int | None = None
    threads: int | None = None
    scheduler: str | None = None
    progress: Progress | None = None
    connection: Connection | None = None

    def __post_init__(self) -> None:
        require_choice("the backend", self.backend, BACKENDS)
        if self.lanes is not None:
            require_range("the number of lanes", self.lanes, 1, 1 << 20)
        if self.backend == "board" and not self.port:
            raise InputError("the board backend needs a port, such as --port /dev/ttyUSB1")
        if self.backend != "board" and self.port:
            raise InputError("a port is for the board backend; add --backend board")
        if self.backend != "model" and self.scheduler is not None:
            raise InputError(
                "a Dask cluster runs only the model; leave out --scheduler or --backend"
            )

    @classmethod
    def of(cls, where: Where) -> Self:
        """`where` may hold other options too."""
        chosen = given(where)
        return cls(
            **{field.name: chosen[field.name] for field in fields(cls) if field.name in chosen}
        )

    def run(self, job: AnyJob, *, trace: bool = False) -> Results:
        # Each backend is imported when chosen: Numba and Amaranth are slow to load.
        if self.scheduler is not None:
            from hwhop.backends.executors import run_on_cluster

            return run_on_cluster(job, self.scheduler, trace=trace, progress=self.progress)
        if self.backend == "model":
            from hwhop.backends.model import run_model

            return run_model(job, trace=trace, threads=self.threads, progress=self.progress)
        with self._connected() as connection:
            return connection.run(job, trace=trace, progress=self.progress)

    def board_design(self) -> Design | None:
        """What the board holds, or None on the other backends, which run any design."""
        if self.backend != "board":
            return None
        with self._connected() as connection:
            return connection.board_design()

    def _connected(self) -> AbstractContextManager[Connection]:
        if self.connection is not None:
            return nullcontext(self.connection)
        return Connection(port=self.port or None, baud=self.baud, lanes=self.lanes)


WhereT = TypeVar("WhereT", bound=Where)


@contextmanager
def kept_open(where: WhereT) -> Iterator[WhereT]:
    """The same options, with which every job uses one connection. A board is opened at once."""
    backend = Backend.of(where)
    with backend._connected() as connection:
        if backend.backend == "board":
            connection.board_design()
        yield cast(WhereT, {**where, "connection": connection})
