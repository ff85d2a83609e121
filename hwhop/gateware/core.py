"""The core: an array of any kind behind the byte-stream protocol."""

from amaranth import Const, Module, ResetInserter
from amaranth.lib import stream, wiring
from amaranth.lib.wiring import In, Out

from hwhop.gateware.engine import Contents, struct
from hwhop.gateware.executor import Executor
from hwhop.gateware.framing import Receiver, Transmitter
from hwhop.gateware.records import add_registers, count_clocks, engine_for, words_of
from hwhop.gateware.select import pipelined_select
from hwhop.spec.design import Design
from hwhop.spec.layout import REGISTER_BITS
from hwhop.spec.protocol import IDENTITY, AddressMap, encode_identity


class Core(wiring.Component):
    """An array behind a byte stream each way. The trace may be left unconnected.

    `contents` preloads memories and settings.
    """

    def __init__(self, design: Design, contents: Contents | None = None) -> None:
        self.design = design
        self._contents = contents or {}
        super().__init__(
            {
                "rx": In(stream.Signature(8)),
                "tx": Out(stream.Signature(8)),
                "busy": Out(1),
                "trace_valid": Out(1),
                "trace_data": Out(struct(design.trace_fields()).size),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        design, address_map = self.design, AddressMap(self.design)
        engine, executor = engine_for(design, self._contents), Executor(address_map)
        m.submodules.receiver = receiver = Receiver(address_map.buffer_bytes)
        m.submodules.transmitter = transmitter = Transmitter()
        m.submodules.executor = ResetInserter(receiver.abort)(executor)
        m.submodules.engine = ResetInserter(receiver.abort)(engine)

        wiring.connect(m, wiring.flipped(self.rx), receiver.rx)
        wiring.connect(m, receiver.requests, executor.requests)
        wiring.connect(m, executor.replies, transmitter.replies)
        wiring.connect(m, transmitter.tx, wiring.flipped(self.tx))
        for region in design.memories():
            wiring.connect(m, getattr(executor, region.name), getattr(engine, region.name))
        m.d.comb += [
            transmitter.last.eq(executor.last),
            transmitter.cut.eq(receiver.abort),
            transmitter.heartbeat.eq(executor.heartbeat),
            engine.start.eq(executor.start),
            executor.busy.eq(engine.busy),
            self.busy.eq(engine.busy),
            self.trace_valid.eq(engine.trace_valid),
            self.trace_data.eq(engine.trace),
        ]
        # This register is outside the executor, so that a reset clears it and an abort does not.
        with m.If(executor.open):
            m.d.sync += executor.opened.eq(1)

        clocks = count_clocks(m, engine)
        add_registers(m, design.settings, self._contents, executor.settings, engine.settings)
        add_registers(m, design.inputs, self._contents, executor.inputs, engine.inputs)
        outputs = [engine.outputs[field.name] for field in design.output_fields()]
        identity = IDENTITY.words(encode_identity(design))
        for name, values in (
            ("outputs", [*outputs, clocks]),
            ("identity", [Const(word, REGISTER_BITS) for word in identity]),
        ):
            port = getattr(executor, name)
            words = [word for value in values for word in words_of(value)]
            m.d.comb += port.read_data.eq(
                pipelined_select(m, words, port.address, name=f"{name}_word")
            )
        return m
