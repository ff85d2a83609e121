"""A simulated core or a board that stays open, and keeps its network, from one job to the next."""

from contextlib import ExitStack
from typing import TYPE_CHECKING, Self

from hwhop.backends.driver import Driver
from hwhop.spec.design import Design
from hwhop.spec.errors import InputError
from hwhop.spec.job import AnyJob, Progress, Results
from hwhop.spec.kinds import design_for, require_fit

if TYPE_CHECKING:
    from hwhop.backends.rtl import VerilatedCore


class Connection:
    """With a `port`, the board there. Otherwise the Verilog of the first job's design."""

    def __init__(
        self, *, port: str | None = None, baud: int | None = None, lanes: int | None = None
    ) -> None:
        self._port, self._baud, self._lanes = port, baud, lanes
        self._opened = ExitStack()
        self._driver: Driver | None = None
        self._simulated: VerilatedCore | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._driver = self._simulated = None
        self._opened.__exit__(*exception)  # type: ignore[arg-type]

    def board_design(self) -> Design:
        return self.board().design

    def run(self, job: AnyJob, *, trace: bool = False, progress: Progress | None = None) -> Results:
        if self._port is not None and trace:
            raise InputError("a board does not send its trace; use the model or rtl backend")
        driver = self._simulator_for(job) if self._port is None else self.board()
        if trace and self._simulated:
            return self._simulated.run_traced(driver, job, progress=progress, reuse=True)
        return driver.run(job, progress=progress, reuse=True)

    def board(self) -> Driver:
        from hwhop.backends.serial_port import open_board

        if self._driver is None:
            assert self._port is not None
            self._driver = self._opened.enter_context(open_board(self._port, self._baud))
        return self._driver

    def _simulator_for(self, job: AnyJob) -> Driver:
        from hwhop.backends.rtl import VerilatedCore
        from hwhop.toolchain.verilog import core_verilog

        if self._driver is None or not _fits(job, self._driver.design):
            verilog = core_verilog(design_for(job, self._lanes))
            # Forgotten first, so that a failure below cannot leave a closed simulator in use.
            self._driver = self._simulated = None
            self._opened.close()
            self._simulated = self._opened.enter_context(VerilatedCore(verilog))
            self._driver = Driver(self._simulated)
        return self._driver


def _fits(job: AnyJob, design: Design) -> bool:
    try:
        require_fit(design, job)
    except InputError:
        return False
    return True
