"""Runs a job on the backend of the user's choice."""

from dataclasses import dataclass, fields
from typing import Annotated, Literal, Self, TypedDict, get_args

from hwhop.spec.errors import InputError, require_choice, require_range
from hwhop.spec.job import AnyJob, Progress, Results
from hwhop.spec.options import Flag, Keyword, given

BackendName = Literal["model", "rtl", "board"]
BACKENDS: tuple[BackendName, ...] = get_args(BackendName)


_WHERE = "where to run (none of these changes the answer)"

Port = Annotated[str | None, Flag("the board's serial port or pyserial URL", "URL", group=_WHERE)]
Baud = Annotated[int | None, Flag("the board's baud rate (default: find it)", "N", group=_WHERE)]
Reporter = Annotated[
    Progress | None, Keyword("a function that is called with the work done and the work in all")
]


class Where(TypedDict, total=False):
    """The fields of `Backend`, as options."""

    backend: Annotated[
        BackendName,
        Flag("the software model, the simulated Verilog or a board", group=_WHERE, default="model"),
    ]
    port: Port
    baud: Baud
    lanes: Annotated[int | None, Flag("lanes of the simulated design", "L", group=_WHERE)]
    threads: Annotated[int | None, Flag("threads (default: all cores)", "N", group=_WHERE)]
    scheduler: Annotated[
        str | None, Flag("spread runs over this Dask cluster", "ADDRESS", group=_WHERE)
    ]
    progress: Reporter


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

    def __post_init__(self) -> None:
        require_choice("the backend", self.backend, BACKENDS)
        if self.lanes is not None:
            require_range("the number of lanes", self.lanes, 1, 1 << 20)
        if self.backend == "board" and not self.port:
            raise InputError("the board backend needs a port, such as --port /dev/ttyUSB1")
        if self.backend != "board" and self.port:
            raise InputError("a port is for the board backend; add --backend board")
        if self.backend != "model" and self.scheduler is not None:
            raise InputError("a scheduler runs the model only; leave out it or --backend")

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
        if self.backend == "rtl":
            from hwhop.backends.rtl import run_rtl

            return run_rtl(job, lanes=self.lanes, trace=trace, progress=self.progress)
        if trace:
            raise InputError("a board does not send its trace; use the model or rtl backend")
        from hwhop.backends.serial_port import open_board

        assert self.port is not None
        with open_board(self.port, self.baud) as driver:
            return driver.run(job, progress=self.progress)
