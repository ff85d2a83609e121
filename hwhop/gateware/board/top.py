"""A board's top level: the shell, wired to the clock and the pins of an Amaranth platform."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from amaranth import ClockDomain, Const, Elaboratable, Module, Signal, Value
from amaranth.build import ResourceError
from amaranth.lib import io

from hwhop.gateware.board.pll import Pll, buffered
from hwhop.gateware.board.shell import Shell


class Top(Elaboratable):
    """Without `pll`, the board's oscillator is the clock. `reset` names a button's resource.

    `pulled_up` names pins, by resource, that are left to the platform's pull-ups.
    """

    def __init__(
        self,
        shell: Shell,
        *,
        pll: Pll | None,
        reset: str | None,
        pulled_up: Iterable[tuple[str, tuple[str, ...]]] = (),
    ) -> None:
        self._shell, self._pll, self._reset, self._pulled_up = shell, pll, reset, pulled_up

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        m.submodules.shell = shell = self._shell
        m.d.comb += shell.enable.eq(self._add_clock(m, platform))

        uart = platform.request("uart", 0, dir="-")
        m.d.comb += shell.uart_rx.eq(buffered(m, uart.rx))
        outputs = [(uart.tx, shell.uart_tx)]
        for number, light in enumerate((shell.active, shell.ready)):
            with suppress(ResourceError):  # there is none, or the UART has its pin
                outputs.append((platform.request("led", number, dir="-"), light))
        for pin, level in outputs:
            m.submodules += (buffer := io.Buffer("o", pin))
            m.d.comb += buffer.o.eq(level)
        for name, pins in self._pulled_up:
            resource = platform.request(name, dir="-")
            for pin in pins:
                # A pin gets its pull-up only if it has a buffer; an unused one is pulled down.
                m.submodules += (buffer := io.Buffer("o", getattr(resource, pin)))
                m.d.comb += buffer.oe.eq(0)
        return m

    def _add_clock(self, m: Module, platform: Any) -> Value:
        """Returns whether the clock is steady and the reset button is up."""
        if (platform.default_clk, 0) not in platform.resources:
            return Const(1)  # an oscillator inside the chip, which the platform sets up itself
        m.domains.sync = domain = ClockDomain(reset_less=True)
        pin, locked = platform.request(platform.default_clk, dir="-"), Signal()
        if self._pll is None:
            m.d.comb += [domain.clk.eq(buffered(m, pin)), locked.eq(1)]
        else:
            self._pll.connect(m, platform, pin, domain.clk, locked)
        if self._reset is None:
            return locked
        return locked & ~buffered(m, platform.request(self._reset, dir="-"))
