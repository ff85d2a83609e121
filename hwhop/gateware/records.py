"""What every interface puts around an engine: its registers, and the count of its clocks."""

import importlib

from amaranth import Cat, Module, Signal, Value
from amaranth.lib import wiring

from hwhop.gateware.engine import Contents, Engine
from hwhop.spec.design import CLOCKS, Design
from hwhop.spec.kinds import homes_of
from hwhop.spec.layout import REGISTER_BITS, Record


def engine_for(design: Design, contents: Contents) -> Engine:
    engine: Engine = importlib.import_module(homes_of(design.kind).gateware).ENGINE(
        design, contents
    )
    return engine


def count_clocks(m: Module, engine: Engine) -> Signal:
    """For how many clocks the engine was busy in its last run."""
    clocks = Signal(CLOCKS.bits, reset_less=True)
    with m.If(engine.start):
        m.d.sync += clocks.eq(0)
    with m.Elif(engine.busy):
        m.d.sync += clocks.eq(clocks + 1)
    return clocks


def add_registers(
    m: Module, record: Record, contents: Contents, port: wiring.PureInterface | None, values: Value
) -> None:
    """Drive `values` from registers that `port` writes. With no port they are constants."""
    initial = record.unpack(contents.get(record.name, bytes(record.region.size)))
    words = []
    for field in record.fields:
        register = Signal(
            field.bits,
            name=f"{record.name}_{field.name}",
            init=initial[field.name] % (1 << field.bits),
            reset_less=True,
        )
        m.d.comb += values[field.name].eq(register)
        words += words_of(register)
    if port is not None:
        for address, word in enumerate(words):
            with m.If(port.write & (port.address == address)):
                m.d.sync += word.eq(port.write_data)


def words_of(value: Value) -> list[Value]:
    """`value` cut into register words, the lowest first."""
    return [Cat(value[at : at + REGISTER_BITS]) for at in range(0, len(value), REGISTER_BITS)]
