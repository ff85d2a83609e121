"""Each FPGA family's PLL: the clocks that it can make, and how it is wired."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import Any, Self

from amaranth import Instance, Module, Signal
from amaranth.lib import io

MHZ = 1_000_000


@dataclass(frozen=True)
class Pll(ABC):
    """The output is `source_hz` × `multiply` ÷ `divide` ÷ `post_divide`."""

    source_hz: int
    divide: int
    multiply: int
    post_divide: int

    @property
    def vco_hz(self) -> Fraction:
        return Fraction(self.source_hz * self.multiply, self.divide)

    @property
    def output_hz(self) -> Fraction:
        return self.vco_hz / self.post_divide

    @classmethod
    @abstractmethod
    def choices(cls, source_hz: int) -> Iterator[Self]:
        """Every setting within the data sheet's limits, the preferred ones first."""

    @abstractmethod
    def connect(self, m: Module, platform: Any, pin: Any, clock: Signal, locked: Signal) -> None:
        """Drive `clock` and `locked` from the oscillator on `pin`."""


def buffered(m: Module, pin: Any) -> Signal:
    """The level on an input pin."""
    m.submodules += (buffer := io.Buffer("i", pin))
    return buffer.i


class Ice40Pll(Pll):
    """The SB_PLL40 with simple feedback. Its output divider is a power of two."""

    _FILTER_EDGES_MHZ = (17, 26, 44, 66, 101)
    """The phase detector's frequencies at which FILTER_RANGE goes up by one."""

    @classmethod
    def choices(cls, source_hz: int) -> Iterator[Self]:
        for divide, multiply, shift in product(range(1, 17), range(1, 129), range(1, 7)):
            if 10 * MHZ * divide <= source_hz <= 133 * MHZ * divide:
                pll = cls(source_hz, divide, multiply, 1 << shift)
                if 533 * MHZ <= pll.vco_hz <= 1066 * MHZ and pll.output_hz >= 16 * MHZ:
                    yield pll

    def connect(self, m: Module, platform: Any, pin: Any, clock: Signal, locked: Signal) -> None:
        # The PLL takes over the input buffer of the pad beside it, so that pad must feed it.
        if platform.package == "SG48" and pin.io.metadata[0].name == "35":
            primitive, source = "SB_PLL40_PAD", {"i_PACKAGEPIN": pin.io}
        else:
            primitive, source = "SB_PLL40_CORE", {"i_REFERENCECLK": buffered(m, pin)}
        compared_mhz = self.source_hz / self.divide / MHZ
        m.submodules.pll = Instance(
            primitive,
            p_FEEDBACK_PATH="SIMPLE",
            p_DIVR=self.divide - 1,
            p_DIVF=self.multiply - 1,
            p_DIVQ=self.post_divide.bit_length() - 1,
            p_FILTER_RANGE=1 + sum(compared_mhz >= edge for edge in self._FILTER_EDGES_MHZ),
            i_RESETB=1,
            i_BYPASS=0,
            o_PLLOUTGLOBAL=clock,
            o_LOCK=locked,
            **source,
        )


class Ecp5Pll(Pll):
    """The primary output closes the loop at the oscillator's rate; the secondary is the clock."""

    @classmethod
    def choices(cls, source_hz: int) -> Iterator[Self]:
        if 10 * MHZ <= source_hz <= 400 * MHZ:
            inside = [n for n in range(1, 129) if 400 * MHZ <= n * source_hz <= 800 * MHZ]
            for multiply in sorted(inside, key=lambda n: abs(n * source_hz - 600 * MHZ)):
                yield from (cls(source_hz, 1, multiply, divisor) for divisor in range(1, 129))

    def connect(self, m: Module, platform: Any, pin: Any, clock: Signal, locked: Signal) -> None:
        feedback = Signal()
        m.submodules.pll = Instance(
            "EHXPLLL",
            a_ICP_CURRENT="12",
            a_LPF_RESISTOR="8",
            a_MFG_ENABLE_FILTEROPAMP="1",
            a_MFG_GMCREF_SEL="2",
            p_FEEDBK_PATH="CLKOP",
            p_CLKI_DIV=self.divide,
            p_CLKFB_DIV=1,
            p_CLKOP_ENABLE="ENABLED",
            p_CLKOP_DIV=self.multiply,
            p_CLKOP_CPHASE=self.multiply - 1,
            p_CLKOS_ENABLE="ENABLED",
            p_CLKOS_DIV=self.post_divide,
            p_CLKOS_CPHASE=self.post_divide - 1,
            i_CLKI=buffered(m, pin),
            i_CLKFB=feedback,
            i_RST=0,
            i_STDBY=0,
            o_CLKOP=feedback,
            o_CLKOS=clock,
            o_LOCK=locked,
        )


class GowinPll(Pll):
    """The rPLL, within the limits that GW1N and GW2A share. Its feedback is the output itself."""

    @classmethod
    def choices(cls, source_hz: int) -> Iterator[Self]:
        divisors = (2, 4, 8, 16, 32, 48, 64, 80, 96, 112, 128)
        dividers = range(1, min(64, source_hz // (3 * MHZ)) + 1)
        for divide, feedback, post_divide in product(dividers, range(1, 65), divisors):
            pll = cls(source_hz, divide, feedback * post_divide, post_divide)
            if 500 * MHZ < pll.vco_hz < 900 * MHZ:
                yield pll

    def connect(self, m: Module, platform: Any, pin: Any, clock: Signal, locked: Signal) -> None:
        m.submodules.pll = Instance(
            "rPLL",
            p_DEVICE=platform.family,
            p_FCLKIN=f"{self.source_hz / MHZ:g}",
            p_IDIV_SEL=self.divide - 1,
            p_FBDIV_SEL=self.multiply // self.post_divide - 1,
            p_ODIV_SEL=self.post_divide,
            i_CLKIN=buffered(m, pin),
            i_CLKFB=0,
            i_RESET=0,
            i_RESET_P=0,
            o_CLKOUT=clock,
            o_LOCK=locked,
        )


class Series7Pll(Pll):
    """The PLLE2_BASE, with a global buffer on its output. A faster VCO is preferred."""

    @classmethod
    def choices(cls, source_hz: int) -> Iterator[Self]:
        dividers = range(1, min(56, source_hz // (19 * MHZ)) + 1)
        for divide, multiply in product(dividers, range(64, 1, -1)):
            if 800 * MHZ * divide <= source_hz * multiply <= 1600 * MHZ * divide:
                yield from (cls(source_hz, divide, multiply, n) for n in range(1, 129))

    def connect(self, m: Module, platform: Any, pin: Any, clock: Signal, locked: Signal) -> None:
        feedback, unbuffered = Signal(), Signal()
        m.submodules.pll = Instance(
            "PLLE2_BASE",
            p_CLKIN1_PERIOD=1e9 / self.source_hz,
            p_DIVCLK_DIVIDE=self.divide,
            p_CLKFBOUT_MULT=self.multiply,
            p_CLKOUT0_DIVIDE=self.post_divide,
            i_CLKIN1=buffered(m, pin),
            i_CLKFBIN=feedback,
            i_RST=0,
            i_PWRDWN=0,
            o_CLKFBOUT=feedback,
            o_CLKOUT0=unbuffered,
            o_LOCKED=locked,
        )
        m.submodules.clock_buffer = Instance("BUFG", i_I=unbuffered, o_O=clock)
