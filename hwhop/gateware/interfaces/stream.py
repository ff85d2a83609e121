"""What both stream cores share: the ports, the order of events, and the optional write port."""

from abc import ABC, abstractmethod

from amaranth import Cat, Module, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from hwhop.gateware.engine import Contents, Engine, struct
from hwhop.gateware.interfaces.buses import AXI_CLOCK, add_domain, axi_members, connect_axi
from hwhop.gateware.interfaces.decoder import Decoder
from hwhop.gateware.records import add_registers, engine_for
from hwhop.spec.design import Design
from hwhop.spec.interface import Interface
from hwhop.spec.register_map import RegisterMap


class StreamCore(wiring.Component, ABC):
    """It receives, runs and sends, in turn. The write port waits while the engine runs."""

    def __init__(self, design: Design, interface: Interface, contents: Contents) -> None:
        self.design, self.interface, self._contents = design, interface, contents
        self._map = RegisterMap(design, interface)
        status_bits = struct(interface.status_fields(design)).size
        members = AXI_CLOCK | {
            "s_axis_tvalid": In(1),
            "s_axis_tready": Out(1),
            "s_axis_tdata": In(interface.beat_bits),
            **({"s_axis_tuser": In(1)} if design.sizes.get("learning") else {}),
            "m_axis_tvalid": Out(1),
            "m_axis_tready": In(1),
            "m_axis_tdata": Out(interface.beat_bits),
            "m_axis_tlast": Out(1),
            **({"m_axis_tuser": Out(status_bits)} if status_bits else {}),
        }
        port = axi_members(self._map.address_bits) if interface.write_port else {}
        super().__init__(members | port)

    @abstractmethod
    def add_beats(self, m: Module, engine: Engine, sending: Value) -> Value:
        """Take and give data as the handshakes say, and drive `m_axis_tvalid` while `sending`.

        Returns whether the beat on offer at the input is the last.
        """

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.engine = engine = engine_for(self.design, self._contents)
        sending, working = Signal(), Signal()
        port_is_idle = self._add_port(m, engine, working)
        last_in = self.add_beats(m, engine, sending)
        if fields := self.interface.status_fields(self.design):
            m.d.comb += self.m_axis_tuser.eq(Cat(engine.outputs[field.name] for field in fields))

        with m.FSM():
            with m.State("RESET"):
                m.next = "RECEIVE"
            with m.State("RECEIVE"):
                m.d.comb += self.s_axis_tready.eq(1)
                with m.If(self.s_axis_tvalid & last_in):
                    m.next = "START"
            with m.State("START"):
                m.d.comb += [working.eq(1), engine.start.eq(port_is_idle)]
                with m.If(port_is_idle):
                    m.next = "RUN"
            with m.State("RUN"):
                m.d.comb += working.eq(1)
                with m.If(~engine.busy):
                    m.next = "SEND"
            with m.State("SEND"):
                m.d.comb += sending.eq(1)
                with m.If(self.m_axis_tvalid & self.m_axis_tready & self.m_axis_tlast):
                    m.next = "RECEIVE"
        return m

    def _add_port(self, m: Module, engine: Engine, working: Value) -> Value | int:
        """Adds the registers, and the write port if any. Returns whether that port is idle."""
        decoder = Decoder(self._map) if self.interface.write_port else None
        for record in self._map.records:
            port, values = getattr(decoder, record.name, None), getattr(engine, record.name)
            add_registers(m, record, self._contents, port, values)
        if decoder is None:
            add_domain(m, self.aclk, ~self.aresetn)
            return 1
        m.submodules.decoder = decoder
        connect_axi(m, self, decoder, working)
        m.d.comb += decoder.control.read_data.eq(self._map.signature)
        for region in self._map.memories:
            wiring.connect(m, getattr(decoder, region.name), getattr(engine, region.name))
        return decoder.ready
