"""An array of any kind as a memory map on AXI4-Lite or Wishbone."""

from amaranth import Cat, Const, Module, ResetInserter, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import Out

from hwhop.gateware.engine import Contents, Engine, struct
from hwhop.gateware.interfaces.buses import BUS_PORTS
from hwhop.gateware.interfaces.decoder import Decoder
from hwhop.gateware.records import add_registers, count_clocks, engine_for, words_of
from hwhop.gateware.select import pipelined_select, select
from hwhop.spec.design import Design
from hwhop.spec.interface import Interface
from hwhop.spec.layout import REGISTER_BITS
from hwhop.spec.register_map import Command, Control, RegisterMap, State


class RegisterCore(wiring.Component):
    """An array behind registers. The interrupt and the trace may be left unconnected."""

    def __init__(self, design: Design, interface: Interface, contents: Contents) -> None:
        self._map, self._contents = RegisterMap(design, interface), contents
        self._bus = BUS_PORTS[interface.bus or "axi"]
        super().__init__(
            {
                **self._bus.members(self._map.address_bits),
                "irq": Out(1),
                "trace_valid": Out(1),
                "trace_data": Out(struct(design.trace_fields()).size),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        design, abort = self._map.design, Signal()
        engine = engine_for(design, self._contents)
        m.submodules.decoder = decoder = Decoder(self._map)
        m.submodules.engine = ResetInserter(abort)(engine)
        self._bus.connect(m, self, decoder)
        self._add_control(m, decoder, engine, abort)

        add_registers(m, design.settings, self._contents, decoder.settings, engine.settings)
        add_registers(m, design.inputs, self._contents, decoder.inputs, engine.inputs)
        for region in design.memories():
            wiring.connect(m, getattr(decoder, region.name), getattr(engine, region.name))
        outputs = [engine.outputs[field.name] for field in design.output_fields()]
        words = [word for value in (*outputs, count_clocks(m, engine)) for word in words_of(value)]
        outputs_word = pipelined_select(m, words, decoder.outputs.address)
        m.d.comb += [
            decoder.outputs.read_data.eq(outputs_word),
            self.trace_valid.eq(engine.trace_valid),
            self.trace_data.eq(engine.trace),
        ]
        return m

    def _add_control(self, m: Module, decoder: Decoder, engine: Engine, abort: Signal) -> None:
        """The registers of `Control`, and the interrupt."""
        port = decoder.control
        running, done, refused, interrupting = Signal(), Signal(), Signal(), Signal()

        def written(register: Control, flag: int) -> Value:
            return port.write & (port.address == register) & (port.write_data & int(flag)).any()

        start, stop = (written(Control.COMMAND, flag) for flag in Command)
        m.d.sync += [engine.start.eq(start & ~stop & ~running), abort.eq(stop)]
        with m.If(written(Control.STATUS, State.DONE)):
            m.d.sync += done.eq(0)
        with m.If(stop):
            m.d.sync += [running.eq(0), done.eq(0)]
        with m.Elif(start & ~running):
            m.d.sync += [running.eq(1), done.eq(0)]
        with m.Elif(running & ~engine.start & ~engine.busy):
            m.d.sync += [running.eq(0), done.eq(1)]
        with m.If(decoder.refused | (start & ~stop & running)):
            m.d.sync += refused.eq(1)
        with m.Elif(written(Control.STATUS, State.REFUSED)):
            m.d.sync += refused.eq(0)
        with m.If(port.write & (port.address == Control.INTERRUPT)):
            m.d.sync += interrupting.eq(port.write_data[0])
        m.d.sync += self.irq.eq(done & interrupting)

        values = {
            Control.DESIGN: Const(self._map.signature, REGISTER_BITS),
            Control.COMMAND: Const(0),
            Control.STATUS: Cat(running, done, refused),
            Control.INTERRUPT: interrupting,
        }
        m.d.comb += [
            port.read_data.eq(select([values[register] for register in Control], port.address)),
            decoder.running.eq(running),
        ]
