"""The boards, and the clock and baud rate that a build uses on each."""

import difflib
import importlib
import math
import re
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from hwhop.backends.serial_port import BAUD_RATES, MIN_BAUD
from hwhop.fpga.area.fabric import Usage
from hwhop.fpga.families import Family, identify
from hwhop.gateware.board.pll import MHZ, Pll
from hwhop.gateware.board.uart import MIN_CLOCKS_PER_BIT
from hwhop.spec.errors import InputError, import_extra, require_range

MAX_CLOCK_MHZ = 275
"""The least of the families' limits on a PLL's output."""
_SAFE_BAUD = 115_200
"""For a board whose USB bridge is not known."""


@dataclass(frozen=True)
class Clock:
    hz: int
    pll: Pll | None = None

    @property
    def mhz(self) -> float:
        return round(self.hz / MHZ, 3)


@dataclass(frozen=True)
class Board:
    """`platform_path` is MODULE:CLASS within amaranth-boards; `loader` is openFPGALoader's name.

    `max_baud` is the USB bridge's fastest rate, if that is known. `reset` and `pulled_up` name
    the platform's resources, as `Top` takes them.
    """

    name: str
    platform_path: str
    max_baud: int | None = None
    loader: str | None = None
    reset: str | None = None
    pulled_up: tuple[tuple[str, tuple[str, ...]], ...] = ()

    def platform(self) -> Any:
        """A new one each time, since a platform can be built only once."""
        import_extra("amaranth_boards", "build")
        module, name = self.platform_path.split(":")
        return getattr(importlib.import_module(f"amaranth_boards.{module}"), name)()

    @cached_property
    def family(self) -> Family | None:
        return identify(self.platform())[0]

    @cached_property
    def capacity(self) -> Usage | None:
        return identify(self.platform())[1]

    @cached_property
    def clocks(self) -> list[Clock]:
        """Every clock that the board can make, the oscillator's own first."""
        platform = self.platform()
        source = round(platform.default_clk_frequency)
        clocks = [Clock(source)]
        if self.family and (platform.default_clk, 0) in platform.resources:
            clocks += [Clock(round(pll.output_hz), pll) for pll in self.family.pll.choices(source)]
        return [clock for clock in clocks if clock.mhz <= MAX_CLOCK_MHZ or not clock.pll]

    def clock(self, mhz: float | None = None) -> Clock:
        """The fastest clock that is at most `mhz`, or by default the family's usual one."""
        slowest = min(self.clocks, key=lambda clock: clock.hz)
        if mhz is None:
            mhz = max(self.family.clock_mhz if self.family else 0, slowest.mhz)
        elif not isinstance(mhz, int | float) or not math.isfinite(mhz) or mhz > MAX_CLOCK_MHZ:
            raise InputError(
                f"the clock must be a number of MHz up to {MAX_CLOCK_MHZ}, not {mhz!r}"
            )
        if mhz < slowest.mhz:
            raise InputError(
                f"the {self.name} cannot make {mhz:g} MHz; its slowest clock is {slowest.mhz:g} MHz"
            )
        return max((clock for clock in self.clocks if clock.mhz <= mhz), key=lambda c: c.hz)

    def baud(self, clock: Clock, wanted: int | None = None) -> int:
        """By default, the fastest rate that both the board's USB bridge and the clock allow."""
        most = clock.hz // MIN_CLOCKS_PER_BIT
        if wanted is None:
            usable = [rate for rate in BAUD_RATES if rate <= min(most, self.max_baud or _SAFE_BAUD)]
            wanted = max(usable, default=min(BAUD_RATES))
        require_range(f"the baud rate at {clock.mhz:g} MHz", wanted, MIN_BAUD, most)
        if self.max_baud and wanted > self.max_baud:
            raise InputError(
                f"the {self.name}'s USB bridge stops at {self.max_baud:,} baud, and a bitstream "
                f"for {wanted:,} could not be reached; lower --baud or leave it out"
            )
        return wanted


def _ulx3s(size: int) -> Board:
    # The ESP32's firmware takes the FPGA over while its GPIO0 is low. That is pin L2 ("gpio0") up
    # to revision 3.0, and F1 ("en") from 3.1. Neither is driven, since the ESP32 may drive L2.
    esp32 = ("esp32", ("gpio0", "en"))
    path = f"ulx3s:ULX3S_{size}F_Platform"
    return Board(f"ulx3s-{size}f", path, 3_000_000, "ulx3s", "button", pulled_up=(esp32,))


def _arty(size: int) -> Board:
    path = f"arty_a7:ArtyA7_{size}Platform"
    return Board(f"arty-a7-{size}t", path, 12_000_000, f"arty_a7_{size}t", "rst")


BOARDS = (
    Board("icebreaker", "icebreaker:ICEBreakerPlatform", 12_000_000, "ice40_generic", "button"),
    *map(_ulx3s, (12, 25, 45, 85)),
    Board("tang-nano-9k", "tang_nano_9k:TangNano9kPlatform", 3_000_000, "tangnano9k", "button"),
    *map(_arty, (35, 100)),
)
_SHORT_NAMES = {"artya7": "artya735t", "artya735": "artya735t", "artya7100": "artya7100t"}


def board_named(name: str) -> Board:
    """One of `BOARDS`, or any platform of amaranth-boards with a UART, by its class name."""
    wanted = _plain(re.split("[.:]", str(name))[-1])
    wanted = _SHORT_NAMES.get(wanted, wanted)
    for board in BOARDS:
        if wanted in (_plain(board.name), _plain(board.platform_path.split(":")[1])):
            return board
    classes = _platform_classes()
    for class_name, module in classes.items():
        if wanted == _plain(class_name):
            return _checked(Board(class_name, f"{module}:{class_name}"))
    names = [board.name for board in BOARDS]
    close = difflib.get_close_matches(str(name), [*names, *classes], n=1)
    raise InputError(
        f"there is no board {name!r}{f' (did you mean {close[0]}?)' if close else ''}; use "
        f"{', '.join(names)}, or a class name from amaranth-boards such as ICESugarPlatform"
    )


def _plain(name: str) -> str:
    """For comparing names: in lower case, without separators or the word "platform"."""
    return re.sub("[-_ ]|platform", "", name.lower())


def _platform_classes() -> dict[str, str]:
    """Each class's module. The files are searched, since importing all of them is slow."""
    folder = Path(import_extra("amaranth_boards", "build").__path__[0])
    return {
        name: path.stem
        for path in sorted(folder.glob("*.py"))
        for name in re.findall(
            r"^class ([A-Z]\w*)\(\w*Platform\w*\)", path.read_text("utf-8"), re.M
        )
    }


def _checked(board: Board) -> Board:
    try:
        platform = board.platform()
        clocked = platform.default_clk_frequency > 0
    except (AttributeError, ImportError, TypeError, ValueError) as error:
        raise InputError(
            f"{board.name} cannot be used as it is ({error}); choose another"
        ) from None
    if not clocked or ("uart", 0) not in platform.resources:
        raise InputError(
            f"{board.name} has no UART in amaranth-boards; put the core into a top level of your "
            "own with `hwhop generate`"
        )
    return replace(board, reset=platform.default_rst)
